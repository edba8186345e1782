# The program writes its own completions, so they always have its options.
posix-grep --generate=fish | source
