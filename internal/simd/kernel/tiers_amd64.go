//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

func hasAVX2() bool {
	return cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.AESNI, cpuid.POPCNT)
}

func vectorTiers() []tier {
	if !hasAVX2() {
		return nil
	}
	avx2 := tier{
		name: "avx2",
		add:  addAVX2, mul: mulAVX2, max: maxAVX2,
		affine: affineAVX2, addScaled: addScaledAVX2, addBothScaled: addBothScaledAVX2,
		clamp: clampAVX2, step: stepAVX2, addStep: addStepAVX2,
		exp2: exp2AVX2, log: logAVX2,
		above: aboveAVX2, below: belowAVX2,
		powers: powersAVX2, combine: combineAVX2, uniforms: uniformsAVX2, addBelow: addBelowAVX2,
		polynomial: polynomialAVX2, segments: segmentsAVX2, sieve: sieveAVX2,
		dot: dotAVX2, weightedSums: weightedSumsAVX2, keepAbove: keepAboveAVX2,
	}
	avx512 := tier{
		name: "avx512",
		add:  addAVX512, mul: mulAVX512, max: maxAVX512,
		affine: affineAVX512, addScaled: addScaledAVX512, addBothScaled: addBothScaledAVX512,
		clamp: clampAVX512, step: stepAVX512, addStep: addStepAVX512,
		exp2: exp2AVX512, log: logAVX512,
		above: aboveAVX512, below: belowAVX512,
		powers: powersAVX512, combine: combineAVX512, uniforms: uniformsAVX512, addBelow: addBelowAVX512,
		polynomial: polynomialAVX512, segments: segmentsAVX2, sieve: sieveAVX512,
		dot: dotAVX512, weightedSums: weightedSumsAVX512, keepAbove: keepAboveAVX512,
	}
	if !cpuid.CPU.Supports(cpuid.VAES) {
		avx2.uniforms, avx512.uniforms = uniformsAESNI, uniformsAESNI
		avx2.addBelow, avx512.addBelow = addBelowAESNI, addBelowAESNI
	}
	if cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL) {
		return []tier{avx512, avx2}
	}
	return []tier{avx2}
}

func expandKey(c *Cipher, key *cipherKey) {
	if hasAVX2() {
		expandKeyAESNI(c, key)
	}
}
