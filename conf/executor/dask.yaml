_target_: experiments.run.cluster.executor
address: ??? # the scheduler's, as tcp://HOST:PORT
