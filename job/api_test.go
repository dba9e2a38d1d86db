package job_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/job"
)

func TestNothingExportedLeadsToAnInternalType(t *testing.T) {
	seen := map[reflect.Type]bool{}
	var visit func(path string, at reflect.Type)
	visit = func(path string, at reflect.Type) {
		if seen[at] {
			return
		}
		seen[at] = true
		if strings.Contains(at.PkgPath(), "/internal/") {
			t.Errorf("%s is a %s, which callers cannot name", path, at)
			return
		}
		for method := range at.Methods() {
			if method.IsExported() {
				visit(path+"."+method.Name, method.Type)
			}
		}
		switch kind := at.Kind(); kind {
		case reflect.Pointer, reflect.Slice, reflect.Map:
			visit(path, at.Elem())
		case reflect.Func:
			for in := range at.Ins() {
				visit(path, in)
			}
			for out := range at.Outs() {
				visit(path, out)
			}
		case reflect.Struct:
			for _, field := range reflect.VisibleFields(at) {
				if field.IsExported() {
					visit(path+"."+field.Name, field.Type)
				}
			}
		default:
		}
	}
	visit("Load", reflect.TypeOf(job.Load))
	if !seen[reflect.TypeFor[job.Change]()] {
		t.Error("the walk did not reach the job's parts")
	}
}
