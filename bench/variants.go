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

// writeBook writes the loan job with each loan so many times over, and returns its path.
func (b *bench) writeBook(copies int) (string, error) {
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
	for book := range copies {
		for row := range bytes.Lines(rows) {
			fmt.Fprintf(w, "book%d_%s", book, row)
		}
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		return "", err
	}
	return b.join(fmt.Sprintf("credit%d.yaml", 10_000*copies), "credit10000.yaml")
}

// writeStressedBook writes the loan job with so many scenarios, each of which is a format filled
// with a number from 101 up, and returns its path.
func (b *bench) writeStressedBook(scenarios int, format string) (string, error) {
	path, err := b.writeBook(1)
	if err != nil {
		return "", err
	}
	job, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	job = append(job, "scenarios:\n"...)
	for n := 101; n <= 100+scenarios; n++ {
		job = fmt.Appendf(job, "  - {name: s%d, %s}\n", n, fmt.Sprintf(format, n))
	}
	return path, os.WriteFile(path, job, 0o644)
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
