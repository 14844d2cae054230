# Sourced by tools.sh. Installs a released binary of Trunk or wasm-bindgen, if it can be reached and has its checksum.

sha256_of() {
  if has sha256sum; then sha256sum <"$1"; else shasum -a 256 <"$1"; fi | sed 's/ .*//'
}

# Usage: install_release PROGRAM VERSION. It fails within seconds where there is no network, and the caller then builds.
install_release() {
  local program=$1 version=$2 entry target checksum
  has curl && entry=$(grep "^$program $version $(uname -sm) " scripts/lib/releases.txt) || return 1
  read -r _ _ _ _ target checksum <<<"$entry"

  local url member
  if [ "$program" = trunk ]; then
    url="https://github.com/trunk-rs/trunk/releases/download/v$version/trunk-$target.tar.gz"
    member=trunk
  else
    url="https://github.com/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$target.tar.gz"
    member="wasm-bindgen-$version-$target/wasm-bindgen"
  fi

  local folder="$TOOLS/download" status=0
  mkdir -p "$folder" "$TOOLS/bin"
  unpack_release "$url" "$checksum" "$folder" "$member" && mv "$folder/$member" "$TOOLS/bin/$program" || status=1
  rm -rf "$folder"
  hash -r
  [ $status = 0 ] && say "Installed the released $program $version"
}

# Usage: unpack_release URL CHECKSUM FOLDER MEMBER. Nothing is unpacked or run before the checksum has matched.
unpack_release() {
  local url=$1 checksum=$2 folder=$3 member=$4
  local archive="$folder/release.tar.gz"
  # No retries, and a stalled download is given up: building from source always works.
  curl --proto '=https' -fsL --connect-timeout 5 --speed-limit 10000 --speed-time 10 -o "$archive" "$url" || return
  if [ "$(sha256_of "$archive")" != "$checksum" ]; then
    say "The download of $url does not have the checksum in scripts/lib/releases.txt, so it is not used"
    return 1
  fi
  # A binary may need a newer C library than this system has.
  tar -xzf "$archive" -C "$folder" "$member" && "$folder/$member" --version >/dev/null 2>&1
}
