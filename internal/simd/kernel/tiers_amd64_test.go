//go:build !purego

package kernel

import (
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

// A fault in choosing tiers would leave every other test comparing the Go kernel with itself.
// So a second library says what the processor has.
func TestEveryTierThatTheProcessorHasIsAvailable(t *testing.T) {
	var want []string
	if x := cpu.X86; x.HasAVX2 && x.HasFMA && x.HasAES {
		if x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL {
			want = append(want, "avx512")
		}
		want = append(want, "avx2")
	}
	if want = append(want, "go"); !slices.Equal(Available(), want) {
		t.Errorf("the tiers are %v, want %v", Available(), want)
	}
}

func TestUniformsAreTheSameWithoutVectorAES(t *testing.T) {
	if !hasAVX2() {
		t.Skip("this processor cannot run the AES-NI kernel")
	}
	checkUniforms(t, tier{name: "AES-NI", uniforms: uniformsAESNI, addBelow: addBelowAESNI})
}
