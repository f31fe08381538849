SHELL := bash

# Tools are fetched and built by the go command, at these versions.
LINT       := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
GORELEASER := go run github.com/goreleaser/goreleaser/v2@v2.17.0
APIDIFF    := go run golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

MODULE  := github.com/c2gen/c2gen
API     := .ci/api.export
# ./... stops at a nested go.mod, so each module is visited by itself.
MODULES  = $(dir $(shell git ls-files -co --exclude-standard -- '*go.mod' ':!*/testdata/*'))

.PHONY: build test generate lint api api-check dist bench paper

build: ## out/c2gen
	go build -o out/ ./cmd/c2gen

test:
	go test ./...

generate: ## generated/, the examples and the assembly
	go generate ./...

lint: ## go vet and golangci-lint, on every module
	set -e; for module in $(MODULES); do \
		(cd $$module && go vet ./... && $(LINT) run --config "$(CURDIR)/.golangci.yml" ./...); \
	done

api: ## record the exported API; -trimpath keeps this checkout's path out of the record
	GOFLAGS=-trimpath $(APIDIFF) -m -w $(API) $(MODULE)

api-check: ## fail if the exported API is not the recorded one, or breaks that of the last release
	@set -e; quiet() { "$$@" 2> >(grep -v '^Ignoring internal' >&2); }; \
	broken=$$(quiet $(APIDIFF) -incompatible -m .ci/released.export $(MODULE)); \
	if [ -n "$$broken" ]; then echo "$$broken"; echo "That breaks the released API."; exit 1; fi; \
	changes=$$(quiet $(APIDIFF) -m $(API) $(MODULE)); \
	if [ -n "$$changes" ]; then \
		echo "$$changes"; echo "The exported API has changed. If that is meant, run 'make api'."; exit 1; \
	fi

dist: ## archives for every platform, in dist/
	$(GORELEASER) release --snapshot --clean

bench:
	go run ./internal/dev/bench

paper:
	go run -C internal/dev/paper .
