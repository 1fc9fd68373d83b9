# Bash completion for corfem. It asks the program for its commands, options and built-in names.

# The names under each heading of `corfem list` that mentions the command.
_corfem_names() {
    "$1" list 2>/dev/null | awk -v command="$2" '
        /^[^ ]/ { wanted = index($0, "corfem " command " ") || (command == "show" && /corfem (run|mms|table|benchmark|lesson) /) }
        /^  [^ ]/ && wanted { print $1 }'
}

_corfem() {
    local program=$1 word=$2 before=$3 command='' names='' k IFS=$'\n'
    for ((k = COMP_CWORD - 1; k > 0; k--)); do
        [[ ${COMP_WORDS[k]} == -* || ${COMP_WORDS[k - 1]} == --@(out|row|budget|seed|threads) ]] || command=${COMP_WORDS[k]}
    done
    if [[ $before == --@(out|row|budget|seed|threads) ]]; then
        return # bash then offers files
    elif [[ $word == -* ]]; then
        names=$("$program" help | grep -oE -e '--[a-z-]+' | sort -u)
    elif [[ -z $command ]]; then
        names=$("$program" help | awk '/^  corfem [a-z]/ { print $2 }' | sort -u)
    elif [[ $before == "$command" ]]; then
        names=$(_corfem_names "$program" "$command")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$names" -- "$word")
    if [[ $word != -* && $command == @(run|mms|mesh|lesson) ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
    fi
}

complete -o default -F _corfem corfem
