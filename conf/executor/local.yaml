_target_: experiments.run.local.executor
