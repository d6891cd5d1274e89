# Sourced by the compose tests: a project of their own, removed on any exit.

cd "$(dirname "$0")/.."

project=imssim-test-$$
if docker compose version >/dev/null 2>&1; then
	compose="docker compose --project-name $project"
else
	compose="docker-compose --project-name $project"
fi
compose() { $compose "$@"; }

# A lab file takes addresses and no names, so the containers get copies that follow IMSSIM_NET.
export IMSSIM_NET="${IMSSIM_NET:-198.51.100}" IMSSIM_LABS="$PWD/bin/$project"
mkdir -p "$IMSSIM_LABS"
for lab in deploy/*.yaml; do
	sed "s/198\.51\.100\./$IMSSIM_NET./g" "$lab" >"$IMSSIM_LABS/${lab##*/}"
done
chmod -R a+rX "$IMSSIM_LABS"

clean_up() {
	status=$?
	compose --profile roles down --volumes --remove-orphans || true
	rm -rf "$IMSSIM_LABS"
	exit "$status"
}
trap clean_up EXIT
trap 'exit 2' HUP INT TERM

# broken MESSAGE [CODE] shows what the containers said, and exits.
broken() {
	compose --profile roles logs --no-color --tail 40 >&2 || true
	echo "${0##*/}: $1" >&2
	exit "${2:-2}"
}

# await_health SERVICE ends when the health check has decided, which its retries bound.
await_health() {
	while :; do
		case $(docker inspect --format '{{.State.Status}} {{.State.Health.Status}}' "$(compose ps -q "$1")") in
		"running healthy") return ;;
		"running starting") sleep 1 ;;
		*) broken "$1 is not healthy" ;;
		esac
	done
}
