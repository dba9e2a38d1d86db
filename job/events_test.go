package job_test

import (
	"strings"
	"testing"

	"github.com/riskagg/aggregate/job"
)

func TestALowerEventNeedsALevelWithAComplement(t *testing.T) {
	load(t, twoAlone+"measures: {exceedance: [{name: e, nodes: [total], level: 1e-16, tail: lower}]}")
	_, err := job.Load(write(t, twoAlone+"measures: {exceedance: [{name: e, nodes: [total], level: 1e-20, tail: lower}]}"), job.Options{})
	if err == nil || !strings.Contains(err.Error(), "at least 1e-16") {
		t.Errorf("got %v", err)
	}
}
