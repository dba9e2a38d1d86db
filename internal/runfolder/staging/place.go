package staging

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

const copyAfterwards = "write to a local or network disk, and then copy the result, with a run's manifest.json last"

// A scheme has two letters or more, so that C:/runs is a path. Some, such as dbfs:/, take one slash.
var urlScheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+:/`)

// IsURL recognises a place such as s3://bucket/run, which as a path would make a local folder named "s3:".
func IsURL(out string) bool { return urlScheme.MatchString(out) }

// NoURLs follows such a place in the message that refuses it.
const NoURLs = "is a URL, and aggregate writes only to a file system; " + copyAfterwards

// NamedLikeAFile reports whether a path ends as the files that people ask for do.
func NamedLikeAFile(path string) bool {
	extensions := strings.Fields(".xlsx .xlsm .xls .ods .csv .tsv .txt .json .yaml .yml .parquet .arrow .html .htm .pdf .zip .gz")
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// FileLikeWarning returns a warning if a run's folder is named as a file would be, and otherwise nothing.
func FileLikeWarning(out string) []string {
	if !NamedLikeAFile(out) {
		return nil
	}
	return []string{out + " is named like a file, but a run is a folder of tables; " +
		"`aggregate export FOLDER -o FILE.xlsx` makes a workbook of it, and --json prints its figures"}
}

func isAnyOf(err error, causes ...error) bool {
	return slices.ContainsFunc(causes, func(cause error) bool { return errors.Is(err, cause) })
}

// refused makes a problem of a place where no later attempt could write either.
func refused(out string, err error) error {
	if isAnyOf(err, fs.ErrPermission, syscall.EROFS, syscall.ENAMETOOLONG, errors.ErrUnsupported) {
		return problem.At(out, 0, "a run needs to write beside its folder, and cannot (%v); choose another with --out", err)
	}
	return err
}

// TryRename renames a folder with a file in it, inside dir, as publishing the run in out will.
// Mounts of object stores cannot, and that is better found before hours of simulation than after.
func TryRename(dir, out string) error {
	from, to := filepath.Join(dir, "trial"), filepath.Join(dir, "trial-renamed")
	remove := func() error { return errors.Join(os.RemoveAll(from), os.RemoveAll(to)) }
	if err := cmp.Or(remove(), disk.MakeFolder(from), os.WriteFile(filepath.Join(from, "file"), nil, 0o666)); err != nil {
		return refused(out, err)
	}
	err := disk.Rename(from, to)
	_ = remove() // What is left goes with dir.
	// Each kind of mount has its own way to say no, so only the faults that may pass are listed.
	if err == nil || isAnyOf(err, syscall.ENOSPC, syscall.EDQUOT, syscall.EIO, syscall.ESTALE, syscall.ETIMEDOUT) {
		return err
	}
	return problem.At(out, 0, "is on a file system that cannot rename a folder, as mounts of object stores cannot, "+
		"so the run could not be published (%v); %s", err, copyAfterwards)
}

// TryRename is the function of that name, in an area that this process holds.
func (a *Area) TryRename() error { return TryRename(a.dir, a.Out) }
