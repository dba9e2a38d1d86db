package table

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// readFolder reads a folder of Parquet parts, as Spark, DuckDB and pyarrow write
// them, in the order of their paths. The digest covers each part's path and bytes.
func (g *grid) readFolder(folder string, o Options) (digest string, err error) {
	parts, err := listParts(folder, o.Name)
	if err != nil {
		return "", err
	}
	if err := o.refuseSettings("a folder of Parquet files", false, false); err != nil {
		return "", err
	}
	defer func() { g.name = o.Name }()
	sum := sha256.New()
	for _, part := range parts {
		g.name = filepath.Join(o.Name, part)
		data, digest, err := readFile(filepath.Join(folder, part), g.name, maxFileBytes)
		if err != nil {
			return "", err
		}
		if !isParquet(data) {
			return "", problem.At(o.Name, 0, "this is a folder, and %s in it is not a Parquet file; name a file, or a folder of Parquet parts alone", quote(part))
		}
		if err := g.readParquet(data, partitionOf(part), o); err != nil {
			return "", err
		}
		fmt.Fprintf(sum, "%s  %s\n", digest, part)
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

// listParts returns the files under a folder, but for the markers and checksums that writers leave beside the parts.
func listParts(folder, name string) (parts []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(part string, entry fs.DirEntry, err error) error {
		if err != nil {
			return unreadable(filepath.Join(name, part), err)
		}
		switch hidden := part != "." && strings.ContainsAny(entry.Name()[:1], "._") && !strings.Contains(entry.Name(), "="); {
		case entry.Name() == "_delta_log" || entry.Name() == ".hoodie":
			return problem.At(name, 0, "this is a Delta or Hudi table, whose folder also holds the rows that were replaced; export it as plain Parquet")
		case entry.Name() == "_temporary":
			return problem.At(name, 0, "the folder holds _temporary, so it is still being written or its writer failed")
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir():
			parts = append(parts, part)
		}
		return nil
	})
	if err == nil && len(parts) == 0 {
		err = problem.At(name, 0, "this is a folder without files; name a file, or a folder of Parquet parts")
	}
	return parts, err
}

// partitionOf returns the columns that a path such as country=IT/part-0.parquet gives its rows.
func partitionOf(part string) (columns []parquetColumn) {
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text
	}
	for folder := range strings.SplitSeq(path.Dir(part), "/") {
		if name, value, ok := strings.Cut(folder, "="); ok {
			columns = append(columns, parquetColumn{name: unescape(name), constant: unescape(strings.TrimPrefix(value, "__HIVE_DEFAULT_PARTITION__"))})
		}
	}
	return columns
}
