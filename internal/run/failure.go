package run

import (
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/imssim/imssim/internal/verdict"
)

const runEnded = "the run has ended"

// untried gives the verdict of a case whose trial never began, or "" if the run ended first.
func untried(spec ginkgo.SpecReport) (v verdict.Verdict, reason string) {
	if mistake := labsMistake(spec); mistake != "" {
		return verdict.Error, mistake
	}
	switch reason = spec.Failure.Message; {
	case spec.State == types.SpecStatePanicked:
		return verdict.Error, broke("the case", spec.Failure)
	case reason == labChanged:
		return verdict.Error, reason
	case spec.State == types.SpecStateSkipped && reason != "" && reason != runEnded:
		return verdict.Skipped, reason
	}
	return "", ""
}

// labsMistake describes the first failure in what a lab has put around a case, such as a DeferCleanup.
func labsMistake(spec ginkgo.SpecReport) string {
	for _, f := range failuresOf(spec) {
		if node := f.Failure.FailureNodeType; node != types.NodeTypeIt && f.State != types.SpecStateInterrupted {
			return broke("the lab's own "+node.String(), f.Failure)
		}
	}
	return ""
}

// failuresOf lists a spec's first failure, and those of the nodes that ran after it.
func failuresOf(spec ginkgo.SpecReport) []types.AdditionalFailure {
	all := append([]types.AdditionalFailure{{State: spec.State, Failure: spec.Failure}}, spec.AdditionalFailures...)
	return slices.DeleteFunc(all, func(f types.AdditionalFailure) bool { return !f.State.Is(types.SpecStateFailureStates) })
}

func broke(what string, f types.Failure) string {
	return fmt.Sprintf("%s broke at %s: %s", what, f.Location, strings.Join(strings.Fields(f.Message+" "+f.ForwardedPanic), " "))
}
