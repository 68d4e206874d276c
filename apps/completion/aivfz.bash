# Bash completion for aivfz.

_aivfz() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices=
  # Bash splits --model=lz into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  COMPREPLY=()

  case $previous in
    --model)
      choices='auto bytes lz planes2 planes4 planes8 float16 float32 float64 delta8 delta16 delta32 delta64 markov'
      ;;
    --shape) choices='auto ladder huffman' ;;
    --solver) choices='auto iterative ellipsoid' ;;
    --bits) choices='4 5 6 7 8 9 10 11 12' ;;
    -T | --threads | --memory | --stride | --trees | --types | --size | --weights | --markov) return ;;
    -S | --suffix | --flush-timeout | --block-size | --range | --states | --format) return ;;
  esac
  if [[ -z $choices && $word == -* ]]; then
    choices='--shape --states --bits --trees --types --solver --insist --json --quiet --help'
    if [[ ${COMP_WORDS[1]} == design ]]; then
      choices+=' --weights --markov --size --exact --dot'
    else
      choices+=' --stdout --output --force --keep --rm --recursive --decompress --test --model'
      choices+=' --stride --no-check --classic --tunstall --threads --memory --verbose --version'
      choices+=' --compress --list --fast --best --no-name --suffix --output-dir --sparse'
      choices+=' --no-sparse --flush-timeout --block-size --long --range --verify --format --tree'
      choices+=' --recover --dictionary --lines --size'
    fi
  fi

  if [[ -z $choices ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$word")
    if ((COMP_CWORD == 1)); then choices='compress decompress test info train design'; fi
  fi
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o bashdefault -F _aivfz aivfz
