// Package disk writes files that survive a crash, and holds what differs
// between operating systems in doing so.
package disk

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"os"
)

const (
	// bufferSize gathers the small writes of headers. Pages of draws are larger and bypass it.
	bufferSize = 16 << 10
	// writebackEvery is how much may wait in memory before the disk is told to start on it.
	writebackEvery = 4 << 20
	// openSuffix marks a file that is not whole yet.
	openSuffix = ".open"
)

// File is a new file that appears under its name once committed, and digests
// what is written to it. It remembers its first error, which Arrow can lose.
type File struct {
	path   string
	buffer *bufio.Writer
	raw    *rawFile
}

type rawFile struct {
	file          *os.File
	digest        hash.Hash
	size, started int64 // started counts the bytes on their way to the disk
}

// Create starts a file. The caller must Commit or Discard it.
func Create(path string) (*File, error) {
	if err := injected("create", path); err != nil {
		return nil, err
	}
	file, err := os.Create(path + openSuffix)
	if err != nil {
		return nil, err
	}
	raw := &rawFile{file: file, digest: sha256.New()}
	return &File{path: path, raw: raw, buffer: bufio.NewWriterSize(raw, bufferSize)}, nil
}

func (f *File) Write(p []byte) (int, error) { return f.buffer.Write(p) }

// Tell returns the number of bytes written so far.
func (f *File) Tell() int64 { return f.raw.size + int64(f.buffer.Buffered()) }

// Sum returns the SHA-256, in hexadecimal, of what has been written so far.
func (f *File) Sum() (string, error) {
	err := f.buffer.Flush()
	return hex.EncodeToString(f.raw.digest.Sum(nil)), err
}

// Commit syncs the file and gives it its name, in place of any file of that name.
func (f *File) Commit() error {
	err := f.buffer.Flush()
	if err == nil {
		err = syncFile(f.raw.file)
	}
	if err == nil && f.raw.started > 0 {
		dropFromCache(f.raw.file)
	}
	if err = errors.Join(err, f.raw.file.Close()); err == nil {
		err = Rename(f.raw.file.Name(), f.path)
	}
	if err != nil {
		f.Discard()
	}
	return err
}

// Discard removes an unfinished file. If that fails, the file goes with its folder.
func (f *File) Discard() {
	_ = f.raw.file.Close()
	_ = os.Remove(f.raw.file.Name())
}

func (r *rawFile) Write(p []byte) (int, error) {
	if err := injected("write", r.file.Name()); err != nil {
		return 0, err
	}
	r.digest.Write(p)
	n, err := r.file.Write(p)
	r.size += int64(n)
	// Whole multiples only: a page that is still being filled would go out twice.
	if upTo := r.size - r.size%writebackEvery; upTo > r.started {
		startWriteback(r.file, r.started, upTo-r.started)
		r.started = upTo
	}
	return n, err
}

// SumOf returns the SHA-256 of a file, in hexadecimal.
func SumOf(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	digest := sha256.New()
	_, err = io.Copy(digest, file)
	return hex.EncodeToString(digest.Sum(nil)), err
}

// Sum returns the SHA-256 of data, in hexadecimal.
func Sum(data []byte) string {
	digest := sha256.Sum256(data)
	return hex.EncodeToString(digest[:])
}
