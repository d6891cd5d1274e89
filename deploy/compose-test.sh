#!/bin/sh
# Runs the cases in one container against the reference UE in another, copies the
# reports to results/, and exits as `imssim run` did. Arguments go to `imssim run`.
set -eu
. "$(dirname "$0")/compose.sh"

suite=$project-suite

compose up --detach ue || broken "the UE did not start"
# `run` in docker-compose 1.29 does not wait for the health of what a service depends on.
await_health ue

verdict=0
compose run --no-deps -T --name "$suite" suite run -c /lab/suite.yaml "$@" </dev/null || verdict=$?

# Compose exits 1 for its own faults too, and that must not read as a failed case.
[ "$(docker inspect --format '{{.State.ExitCode}}' "$suite")" = "$verdict" ] || broken "the suite did not run"
mkdir -p results
docker cp "$suite:/results/." results
exit "$verdict"
