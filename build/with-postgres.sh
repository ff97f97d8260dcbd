#!/usr/bin/env bash
# Runs a command while a new PostgreSQL server listens on loopback, with its connection string in GAMSEL_POSTGRES.
#   bash build/with-postgres.sh dotnet test
set -euo pipefail

bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
if [ ! -x "$bin/initdb" ]; then
  echo "PostgreSQL was not found. Install Debian's package postgresql." >&2
  exit 1
fi

# PostgreSQL refuses to run as root, and another user may not be able to enter root's TMPDIR.
folder=$(mktemp -d /tmp/gamsel-postgres.XXXXXX)
as_owner=()
if [ "$(id -u)" = 0 ]; then
  as_owner=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
fi
server() { (cd "$folder" && "${as_owner[@]}" "$bin/$1" --pgdata=data "${@:2}" >/dev/null); }
trap 'server pg_ctl stop --mode=immediate 2>/dev/null || true; rm -rf "$folder"' EXIT

password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
echo "$password" >"$folder/password"
if [ "$(id -u)" = 0 ]; then
  chown -R nobody "$folder"
fi
server initdb --username=gamsel --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --locale=C.UTF-8 --no-sync

# A port may be taken, so a few are tried.
for _ in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 10000))
  settings="-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off"
  if server pg_ctl start --wait --log=log --options="$settings"; then
    GAMSEL_POSTGRES="Host=127.0.0.1;Port=$port;Username=gamsel;Password=$password;Database=postgres" "$@"
    exit
  fi
done

cat "$folder/log" >&2
exit 1
