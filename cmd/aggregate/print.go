package main

import (
	"encoding/json"
	"io"
)

// printable is a result that can write itself for a person, and has JSON names.
type printable interface {
	Write(io.Writer) error
}

func printResult(out io.Writer, result printable, asJSON bool) error {
	if !asJSON {
		return result.Write(out)
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}
