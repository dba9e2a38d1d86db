package table

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/process"
)

// Document is a text file, decoded.
type Document struct {
	Text     string // UTF-8, with LF line ends and no byte-order mark
	SHA256   string // of the file's bytes, in hexadecimal
	Warnings []string
}

// ReadText reads a text file of at most maxBytes, such as a job, in any
// encoding that a table may have. Messages call the file name.
func ReadText(path, name string, maxBytes int64) (Document, error) {
	data, digest, err := readFile(path, name, maxBytes)
	if err != nil {
		return Document{}, err
	}
	text, warnings, err := decode(data, Options{Name: name}, "save it as UTF-8")
	return Document{Text: string(text), SHA256: digest, Warnings: warnings}, err
}

// readFile returns a file's bytes and their digest. Both come from one read,
// so the digest is of what was parsed even if the file is being replaced.
func readFile(path, name string, maxBytes int64) (data []byte, digest string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, "", unreadable(name, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, "", unreadable(name, err)
	}
	tooLarge := problem.At(name, 0, "the file is larger than the limit of %d MiB", maxBytes>>20)
	switch {
	case info.IsDir():
		return nil, "", problem.At(name, 0, "this is a folder; name a file")
	case info.Size() > maxBytes:
		return nil, "", tooLarge
	}
	// The bytes, their cells and the index of those are held at once.
	if err := process.Room(3 * float64(info.Size())); err != nil {
		return nil, "", problem.At(name, 0, "reading the file %v", err)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	// A pipe has no size to check beforehand.
	if _, err := buffer.ReadFrom(io.LimitReader(file, maxBytes+1)); err != nil {
		return nil, "", unreadable(name, err)
	}
	if int64(buffer.Len()) > maxBytes {
		return nil, "", tooLarge
	}
	sum := sha256.Sum256(buffer.Bytes())
	return buffer.Bytes(), hex.EncodeToString(sum[:]), nil
}

// gunzip unpacks a file such as loans.csv.gz, and checks it against its checksum.
func gunzip(packed []byte, name string) (data []byte, err error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(reader, maxFileBytes+1))
	}
	switch {
	case err != nil:
		return nil, problem.At(name, 0, "the gzip file is cut short or damaged (%v)", err)
	case len(data) > maxFileBytes:
		return nil, problem.At(name, 0, "the file unpacks to more than the limit of %d MiB", maxFileBytes>>20)
	}
	return data, nil
}

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return problem.At(name, 0, "no such file")
	}
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = onPath.Err
	}
	return problem.At(name, 0, "cannot read the file: %v", err)
}
