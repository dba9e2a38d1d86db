package audit

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/results"
)

// rows is one of a run's tables, seen cell by cell. It goes by reflection over
// the row types, so that no table or column can be left out of an audit.
type rows struct {
	name string
	list reflect.Value
}

func tablesOf(t *results.Tables) []rows {
	var tables []rows
	for field, list := range reflect.ValueOf(*t).Fields() {
		tables = append(tables, rows{snakeCase(field.Name), list})
	}
	return tables
}

func (r rows) count() int { return r.list.Len() }

// columns returns the names that the fields have in the files: return_period for ReturnPeriod.
func (r rows) columns() []string {
	var columns []string
	for field := range r.list.Type().Elem().Fields() {
		columns = append(columns, snakeCase(field.Name))
	}
	return columns
}

func snakeCase(field string) string {
	name := ""
	for i, letter := range field {
		if i > 0 && letter <= 'Z' {
			name += "_"
		}
		name += string(letter)
	}
	return strings.ToLower(name)
}

// cell returns a string, float64, int64 or bool, or nil for a null or an empty text.
func (r rows) cell(row, col int) any {
	value := reflect.Indirect(r.list.Index(row).Field(col))
	switch {
	case !value.IsValid(), value.Kind() == reflect.String && value.Len() == 0:
		return nil
	case value.Kind() == reflect.String:
		return value.String()
	}
	return value.Interface()
}

// describe says which row is meant, by those of its cells that identify it.
func (r rows) describe(row int) string {
	var keys []string
	for col, name := range r.columns() {
		switch cell := r.cell(row, col); name {
		case "scenario", "node", "name", "driver", "period", "measure", "level":
			if cell != nil {
				keys = append(keys, fmt.Sprint(cell))
			}
		}
	}
	return fmt.Sprintf("%s row %d (%s)", r.name, row+1, strings.Join(keys, ", "))
}

func show(cell any) string {
	if cell == nil {
		return "null"
	}
	return fmt.Sprint(cell)
}

// figureName names a figure in a fault.
func figureName(scenario, node, measure string, level *float64) string {
	return fmt.Sprintf("%s of %q in %s", findings.Label(measure, level), node, scenario)
}
