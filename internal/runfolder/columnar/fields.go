package columnar

import (
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
)

var (
	parquetTypes = map[parquet.Type]Type{
		parquet.Types.Double: Double, parquet.Types.Int64: Int64, parquet.Types.Int32: Date,
		parquet.Types.Boolean: Bool, parquet.Types.ByteArray: Text,
	}
	arrowTypes = map[arrow.Type]Type{arrow.FLOAT64: Double, arrow.INT64: Int64, arrow.DICTIONARY: Text}
)

// FieldsOf returns the columns of a Parquet or Arrow IPC file that this package wrote.
func FieldsOf(source Source) (fields []Field, err error) {
	read := parquetFields
	if isArrow(source) {
		read = arrowFields
	}
	err = guard(func() (err error) {
		fields, err = read(source)
		return err
	})
	return fields, err
}

func parquetFields(source Source) (fields []Field, err error) {
	f, err := file.NewParquetReader(source)
	if err != nil {
		return nil, err
	}
	for i := range f.MetaData().Schema.NumColumns() {
		column := f.MetaData().Schema.Column(i)
		t, known := parquetTypes[column.PhysicalType()]
		if !known {
			return nil, fmt.Errorf("column %s has the wrong type", column.Name())
		}
		fields = append(fields, Field{column.Name(), t, column.MaxDefinitionLevel() > 0})
	}
	return fields, nil
}

func arrowFields(source Source) (fields []Field, err error) {
	f, err := ipc.NewFileReader(source)
	if err != nil {
		return nil, err
	}
	for _, column := range f.Schema().Fields() {
		t, known := arrowTypes[column.Type.ID()]
		if !known {
			return nil, fmt.Errorf("column %s has the wrong type", column.Name)
		}
		fields = append(fields, Field{column.Name, t, column.Nullable})
	}
	return fields, nil
}
