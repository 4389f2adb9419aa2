"""From a request to stored scores: planning/, then caching/ and cells/ on an executor, then records/.

`runner` drives these stages. The executors, `local` and `cluster`, are what conf/executor/ names.
"""
