#!/usr/bin/env bash
# Print the path of a Python that has one of the given versions, such as 3.13. The usual python3 comes first.
shopt -s nullglob
candidates=("$(command -v python3)")
for version in "$@"; do
  while read -r python; do candidates+=("$python"); done < <(type -aP "python$version")
done
for version in "$@"; do
  candidates+=("${PYENV_ROOT:-$HOME/.pyenv}/versions/$version".*/bin/python3)
done

# Each is asked, since pyenv puts commands on the path that do not run, or that run another Python in another folder.
ask='import sys; print(sys.executable) if "%d.%d" % sys.version_info[:2] in sys.argv else sys.exit(1)'
for python in "${candidates[@]}"; do
  "$python" -c "$ask" "$@" 2>/dev/null && exit
done
exit 1
