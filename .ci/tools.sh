# shellcheck shell=bash
# Installs what the checks and benchmarks need, on Debian or Ubuntu. Source it from the top folder.

need_packages() {
  local package missing=() sudo=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs a requirements file into target/python, and puts that first on the PATH.
need_python() {
  if [[ ! -x target/python/bin/pip ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3 python3-venv
    python3 -m venv target/python
  fi
  PATH="$PWD/target/python/bin:$PATH"
  pip install -q --disable-pip-version-check -r "$1"
}

need_node() {
  command -v npm >/dev/null || need_packages nodejs npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --ignore-scripts --no-audit --no-fund
}

# Unpacks an npm package into target/viewers. Its bundle needs none of the hundreds that it depends on.
need_viewer() {
  local folder="target/viewers/$1-$2"
  [[ -d $folder ]] && return
  mkdir -p "$folder.new"
  npm pack --silent --pack-destination "$folder.new" "$1@$2" >/dev/null
  tar -xzf "$folder.new/$1-$2.tgz" -C "$folder.new" --strip-components=1
  mv "$folder.new" "$folder"
}
