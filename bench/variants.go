//go:build unix

package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// writeTenfoldBook writes the loan job with each loan ten times over, and returns its path.
func (b *bench) writeTenfoldBook() (string, error) {
	const table = "loans10000.csv"
	loans, err := os.ReadFile(filepath.Join(b.source, table))
	if err != nil {
		return "", err
	}
	file, err := os.Create(filepath.Join(b.scratch, table))
	if err != nil {
		return "", err
	}
	w := bufio.NewWriter(file)
	header, rows, _ := bytes.Cut(loans, []byte("\n"))
	fmt.Fprintf(w, "%s\n", header)
	for book := range 10 {
		for row := range bytes.Lines(rows) {
			fmt.Fprintf(w, "book%d_%s", book, row)
		}
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		return "", err
	}
	return b.join("credit100000.yaml", "credit10000.yaml")
}

// writeStressedJob writes t20 with ten scenarios, and returns its path.
func (b *bench) writeStressedJob() (string, error) {
	if _, err := b.join("rho20.csv", "rho20.csv"); err != nil {
		return "", err
	}
	return b.join("t20_stressed.yaml", "t20.yaml", "t20_scenarios.txt")
}

// join writes some of this folder's files, end to end, to one in the scratch folder.
func (b *bench) join(name string, sources ...string) (string, error) {
	var joined []byte
	for _, source := range sources {
		content, err := os.ReadFile(filepath.Join(b.source, source))
		if err != nil {
			return "", err
		}
		joined = append(joined, content...)
	}
	path := filepath.Join(b.scratch, name)
	return path, os.WriteFile(path, joined, 0o644)
}
