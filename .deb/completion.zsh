#compdef posix-grep
# The program writes its own completions, so they always have its options.
eval "$(posix-grep --generate=zsh)"
_posix-grep "$@"
