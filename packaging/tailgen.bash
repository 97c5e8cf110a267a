# bash completion for tailgen

_tailgen_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Folders, and the files whose names end in one of the given ways.
_tailgen_files() {
    local word=$1 ending
    shift
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(
        compgen -d -- "$word"
        for ending; do compgen -f -X "!*$ending" -- "$word"; done
    )
}

_tailgen_params() {
    local names
    names=$(sed -nE 's/^[[:space:]]*param[[:space:]]+([[:alnum:]_]+).*/\1=/p' "$1")
    compopt -o nospace 2>/dev/null
    _tailgen_words "$names" "$2"
}

_tailgen() {
    local command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]}
    local reading='--column --counts --missing --seed --decimal' options='' problem='' other
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _tailgen_words 'bound solve gen explain verify diagnose --help --version' "$word"
        return
    fi

    # Bash splits --lp=glpk and name=value at the sign.
    if [[ $word == = ]]; then
        word=''
        [[ $before == --* ]] || return
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD-2]}
        [[ $before == --* ]] || return
    fi
    for other in "${COMP_WORDS[@]:2:COMP_CWORD-2}"; do
        [[ $other == *.tail && -f $other ]] && problem=$other
    done
    case $command in
    solve)
        options="--json --no-proof --certificate --report --batch --keep --sweep --jobs --lp
                 --tolerance --max-work --data $reading"
        ;;
    bound)
        options="--index --lower --threshold --shape --confidence --problem --json --no-proof
                 --certificate --report --lp --tolerance --max-work $reading"
        ;;
    gen) options="--output --data $reading" ;;
    explain) options="--json --data $reading" ;;
    verify) options="--data $reading" ;;
    diagnose) options="--output --lower $reading" ;;
    esac

    case $before in
    --lp) _tailgen_words 'dense glpk' "$word" ;;
    --decimal) _tailgen_words 'point comma' "$word" ;;
    --shape) _tailgen_words 'any decreasing increasing convex' "$word" ;;
    --problem) _tailgen_files "$word" .tail ;;
    --index | --threshold | --confidence) ;;
    --data | --batch) _tailgen_files "$word" .csv .tsv .txt ;;
    --certificate) _tailgen_files "$word" .json ;;
    --report | --output | -o) _tailgen_files "$word" .html ;;
    --sweep) [[ -z $problem ]] || _tailgen_params "$problem" "$word" ;;
    --column | --counts | --missing | --keep | --seed | --jobs | -j | --tolerance | --max-work) ;;
    *)
        if [[ $word == -* ]]; then
            _tailgen_words "$options --help" "$word"
        elif [[ $command == verify ]]; then
            _tailgen_files "$word" .json .tail
        elif [[ $command == diagnose || $command == bound ]]; then
            _tailgen_files "$word" .csv .tsv .txt
        elif [[ -z $problem ]]; then
            _tailgen_files "$word" .tail
        elif [[ $command != gen ]]; then
            _tailgen_params "$problem" "$word"
        fi
        ;;
    esac
}

complete -F _tailgen tailgen
