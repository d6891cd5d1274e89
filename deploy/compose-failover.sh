#!/bin/sh
# Runs each role in its own container, stops the first PSAP, and checks that the
# second takes the calls. It reads their metrics from the host, so it needs a
# local Docker engine on Linux, and curl.
set -eu
. "$(dirname "$0")/compose.sh"

IMSSIM_TOKEN=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
export IMSSIM_TOKEN

call() {
	timeout --foreground --kill-after 10 60 $compose --profile caller run --rm -T caller </dev/null || broken "the call failed or never ended" 1
}

# expect_answered N PSAP OCTET. Binding to the gateway keeps the request on the compose network.
expect_answered() {
	metrics=$(curl --silent --show-error --fail --max-time 10 --noproxy '*' --interface "$IMSSIM_NET.1" \
		--header "Authorization: Bearer $IMSSIM_TOKEN" "http://$IMSSIM_NET.$3:8080/metrics") ||
		broken "cannot read the metrics of $2"
	answered=$(echo "$metrics" | awk '/^imssim_requests_total.*method="INVITE".*status="200"/ { n += $2 } END { print n + 0 }')
	[ "$answered" = "$1" ] || broken "calls that $2 answered: $answered, expected $1" 1
	echo "calls that $2 answered: $answered"
}

compose --profile roles up --detach pcscf || broken "the roles did not start"
await_health pcscf

call
expect_answered 1 psap-1 41
expect_answered 0 psap-2 42

compose --profile roles stop psap-1
call
call
expect_answered 2 psap-2 42
echo "psap-2 took the calls once psap-1 had stopped"
