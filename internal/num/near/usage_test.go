package near

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

// passesOnNaN recognises math.Abs(a - b) > tolerance.
func passesOnNaN(node ast.Node) bool {
	comparison, ok := node.(*ast.BinaryExpr)
	if !ok || comparison.Op != token.GTR && comparison.Op != token.GEQ {
		return false
	}
	call, ok := comparison.X.(*ast.CallExpr)
	if !ok || types.ExprString(call.Fun) != "math.Abs" {
		return false
	}
	difference, ok := call.Args[0].(*ast.BinaryExpr)
	return ok && (difference.Op == token.SUB || difference.Op == token.ADD)
}

func TestNoTestOfTheProjectComparesInAWayThatPassesOnNaN(t *testing.T) {
	if example, _ := parser.ParseExpr("math.Abs(got/want-1) > 1e-9"); !passesOnNaN(example) {
		t.Fatal("the form is not recognised")
	}
	files := token.NewFileSet()
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if passesOnNaN(node) {
				t.Errorf("%v: this passes on NaN; use near.Within", files.Position(node.Pos()))
			}
			return true
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
