"""The methods that Tycoon is compared with, one to a module. Each is `method(x, fs, **params)`."""
