package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/riskagg/aggregate/scenarios"
)

// Digest identifies a run: its resolved job, which holds the content of its
// inputs, and the scenarios chosen from it.
func Digest(resolved []byte, cases []scenarios.Case) string {
	digest := sha256.New()
	digest.Write(resolved)
	for _, c := range cases {
		fmt.Fprintf(digest, "%q", c.Name)
	}
	return hex.EncodeToString(digest.Sum(nil))
}
