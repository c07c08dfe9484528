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

for python in "${candidates[@]}"; do
  # Each is asked, since pyenv puts commands on the path that do not run.
  "$python" -c 'import sys; sys.exit("%d.%d" % sys.version_info[:2] not in sys.argv)' "$@" 2>/dev/null || continue
  echo "$python"
  exit
done
exit 1
