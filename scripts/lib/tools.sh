# Sourced by the scripts. Each need_ function installs what is missing, and says so.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

TRUNK_VERSION=0.21.14
WASM=wasm32-unknown-unknown
TOOLS="${XDG_CACHE_HOME:-$HOME/.cache}/burstlab"
export PATH="$PWD/node_modules/.bin:$TOOLS/bin:$PATH:$HOME/.cargo/bin"

say() { printf '\033[1m==> %s\033[0m\n' "$*" >&2; }
fail() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null; }

apt_install() {
  has apt-get || fail "Please install: $*"
  local sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  say "Installing system packages: $*"
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

need_rust() {
  has cc || apt_install build-essential
  if ! has cargo; then
    has curl || apt_install curl ca-certificates
    say "Installing Rust with rustup"
    curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path ||
      apt_install rustc-web cargo-web rust-web-clippy rustfmt-web
  fi
  cargo fetch --locked --quiet
}

need_node() {
  if ! has npm; then
    if has brew; then say "Installing Node.js"; brew install node; else apt_install nodejs npm; fi
  fi
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing the npm packages for building and testing"
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock
  fi
}

need_chromium() {
  node scripts/lib/chromium.js >/dev/null 2>&1 && return
  say "Installing Chromium"
  if grep -qs '^ID=debian' /etc/os-release; then apt_install chromium fonts-dejavu-core; else playwright-core install --with-deps chromium; fi
}

# Debug builds of these tools compile in a quarter of the time and run fast enough.
need_cargo_tool() {
  local command=$1 version=$2
  shift 2
  [[ "$("$command" --version 2>/dev/null)" == *" $version"* ]] && return
  say "Building $command $version (a few minutes, once)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --debug --force --root "$TOOLS" "$@"
}

# Prefers rustup's wasm target. Where that cannot be had, Debian's compiler builds the standard library from source.
need_wasm() {
  local bindgen
  bindgen=$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' Cargo.toml)
  need_cargo_tool trunk "$TRUNK_VERSION" --locked --no-default-features "trunk@$TRUNK_VERSION"
  need_cargo_tool wasm-bindgen "$bindgen" --bin wasm-bindgen "wasm-bindgen-cli@$bindgen"
  WASM_ENV=(CARGO_TERM_QUIET=true CARGO_TARGET_DIR="$PWD/target/wasm" RUSTFLAGS="-Ctarget-feature=+simd128 --remap-path-prefix=$HOME=~")
  if has rustup && { rustup target list --installed | grep -qx $WASM || rustup target add $WASM 2>/dev/null; }; then return; fi
  say "rustup has no wasm target here, so using Debian's compiler"
  local packages=(rustc-web cargo-web rust-web-src rust-web-clippy lld-22)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}"
  # Only the Rust programs go ahead of PATH; the rest of /usr/bin could hide a newer Node.js.
  mkdir -p "$TOOLS/debian"
  ln -sf /usr/bin/{cargo,rustc,cargo-clippy,clippy-driver} "$TOOLS/debian/"
  WASM_ENV+=(PATH="$TOOLS/debian:$PATH" RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22)
  for_wasm cargo fetch --locked --quiet --target $WASM
}

for_wasm() { env "${WASM_ENV[@]}" "$@"; }
