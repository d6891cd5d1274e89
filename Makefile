# `make run` and `make test` need only Go. `make help` lists the rest.

VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST      ?= dist
FUZZTIME  ?= 30s
LINT_VERSION := 2.15.0

# Each is a module of its own, which ./... leaves out.
EXAMPLES := $(dir $(wildcard examples/*/go.mod))
IN_EXAMPLES = for example in $(EXAMPLES); do (cd $$example && $(1)) || exit; done
BUILD    = CGO_ENABLED=0 go build -trimpath \
	-ldflags '-s -w -X github.com/imssim/imssim/internal/version.stamped=$(VERSION)'
# Many tests run a binary that they build, which the test cache cannot see into. They wait much, so
# five packages share even two cores, unless the race detector keeps those busy. The longest start first.
CORES    = $(shell getconf _NPROCESSORS_ONLN)
OVERLAP  = $(shell [ "$(CORES)" -ge 5 ] || echo -p 5)
TEST     = go test $(if $(filter-out 0,$(RACE)),-race,$(OVERLAP)) -count 1 -timeout 30m
LONGEST  = ./test/proof ./test/commands ./test/drivers ./test/setups

# The pinned linter if it is on hand, else the copy that the rule below installs.
LINT = $(shell for l in "$$(command -v golangci-lint)" "$$(go env GOPATH)/bin/golangci-lint"; do \
	"$$l" version --short 2>/dev/null | grep -qxF $(LINT_VERSION) && echo "$$l" && exit; done; \
	echo "$(CURDIR)/bin/golangci-lint-$(LINT_VERSION)/golangci-lint")

.PHONY: help run test lint vet interop build dist image compose-test compose-failover bench fuzz docs clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-17s %s\n", $$1, $$2 }' Makefile

run: ## Run every case against the reference UE (ARGS are passed on)
	go run ./cmd/imssim run $(ARGS)

test: ## Run the tests that need only Go (RACE=1 adds the race detector)
	$(TEST) $(LONGEST) ./...
	$(call IN_EXAMPLES,$(TEST) ./...)

lint: ## Run golangci-lint on all code
	test -x "$(LINT)" || GOBIN="$(dir $(LINT))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION)
	"$(LINT)" run --allow-serial-runners ./...
	$(call IN_EXAMPLES,"$(LINT)" run --allow-serial-runners ./...)

vet: ## Run go vet, and compile for macOS and Windows
	go vet ./...
	go vet -tags interop ./...
	$(call IN_EXAMPLES,go vet ./...)
	GOOS=darwin GOARCH=arm64 go build ./...
	GOOS=windows GOARCH=amd64 go build ./...

interop: ## Run the tests that need root, SIPp, baresip, Kamailio, mediastreamer2, tshark, scapy or Chromium
	go test -tags interop -run Interop -count 1 -p 1 -timeout 30m \
		$$(go list -tags interop -f '{{.ImportPath}} {{.TestGoFiles}} {{.XTestGoFiles}}' ./... | awk '/interop_test\.go/ { print $$1 }')

build: ## Build the static binary, bin/imssim
	$(BUILD) -o bin/ ./cmd/imssim

dist: ## Build archives and checksums for PLATFORMS in dist/
	deploy/dist.sh "$(DIST)" "$(VERSION)" "$(PLATFORMS)" env $(BUILD)

image: ## Build the container image, imssim
	mkdir -p bin/image/results
	GOOS=linux $(BUILD) -o bin/image/ ./cmd/imssim ./deploy/unroot
	chmod -R a+rX bin/image
	docker build --tag imssim .

compose-test: image ## Run the cases in one container against the reference UE in another (ARGS, UE_ARGS)
	UE_ARGS="$(UE_ARGS)" deploy/compose-test.sh $(ARGS)

compose-failover: image ## Run each role in its own container, and stop the first PSAP
	deploy/compose-failover.sh

bench: build ## Measure imssim beside Kamailio and tshark (ARGS=-h for the choices)
	go run ./bench -imssim bin/imssim $(ARGS)

fuzz: ## Run every fuzz target for FUZZTIME
	@grep -rHo --include '*_test.go' '^func Fuzz[A-Za-z0-9_]*' . | while IFS=': ' read -r file _ target; do \
		echo "$$target in $$(dirname $$file)"; \
		go test -C "$$(dirname $$file)" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x || exit; \
	done

docs: ## Regenerate the generated pages, the lab file's schema and the list of the Go API
	go test ./test/docs ./test/api ./internal/config ./internal/yamlcase -update

clean: ## Remove what was built; results/ stays
	rm -rf bin dist
