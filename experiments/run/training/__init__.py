"""The training step of a learned method, which its config gives as `_train_`."""
