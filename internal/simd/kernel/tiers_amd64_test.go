//go:build !purego

package kernel

import "testing"

func TestUniformsAreTheSameWithoutVectorAES(t *testing.T) {
	older := portable
	if hasAVX2() {
		older.name, older.uniforms = "AES-NI", uniformsAESNI
	}
	checkUniforms(t, older)
}
