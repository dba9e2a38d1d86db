package kernel

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"slices"
	"testing"
)

func TestUniformsAreAESInCounterModeOnEveryTier(t *testing.T) {
	for _, tier := range tiers() {
		checkUniforms(t, tier)
	}
}

func checkUniforms(t *testing.T, tier tier) {
	t.Helper()
	const stream, first = 0x0123456789abcdef, 1<<40 - 5
	key := [16]byte([]byte("sixteen byte key"))
	block, err := aes.NewCipher(key[:])
	if err != nil {
		t.Fatal(err)
	}
	text := make([]byte, Width*8)
	start := binary.BigEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, stream), first)
	cipher.NewCTR(block, start).XORKeyStream(text, text)

	var counters []byte
	for i := range uint64(Width / 2) {
		counters = binary.BigEndian.AppendUint64(append(counters, make([]byte, 8)...), first+i)
	}
	got := make([]float64, Width)
	using(tier, func() { NewCipher(key).Uniforms(got, counters, stream) })
	for i, u := range got {
		if want := (float64(binary.LittleEndian.Uint64(text[8*i:])>>12) + 0.5) / (1 << 52); u != want {
			t.Fatalf("%s: uniform %d is %v, want %v", tier.name, i, u, want)
		}
	}

	limits, sum := sample(1, Width, true), sample(2, Width, false)
	limits[7] = got[7] // not below
	want := slices.Clone(sum)
	addStepGo(want, got, limits, -45, 0)
	using(tier, func() { NewCipher(key).AddBelow(sum, limits, counters, stream, -45) })
	if !slices.EqualFunc(sum, want, sameBits) {
		t.Errorf("%s: AddBelow differs from Uniforms and then AddStep", tier.name)
	}
}
