package driver

import (
	"errors"
	"fmt"
	"io"
	"os"

	"swe-da/internal/format/ugrid"
	"swe-da/internal/setup/adcirc"
)

// fort63 is ADCIRC's file of nodal levels. It is valid after every record.
type fort63 struct {
	layout  adcirc.Levels
	file    *os.File
	records int
	nodal   *ugrid.Nodal
	bed     []float64
}

// openFort63 opens the file at path, and cuts it to that many records.
func openFort63(path string, layout adcirc.Levels, records int, grid ugrid.Grid) (*fort63, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	f := &fort63{layout: layout, file: file, records: records, nodal: ugrid.NewNodal(grid), bed: grid.Coast.Depth}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil && records > 0 && size < layout.Size(records) {
		err = fmt.Errorf("%s is shorter than it was", path)
	}
	if err == nil {
		err = errors.Join(file.Truncate(layout.Size(records)), f.writeHeader())
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return f, nil
}

func (f *fort63) writeHeader() error {
	return f.layout.WriteHeader(io.NewOffsetWriter(f.file, 0), f.records)
}

func (f *fort63) write(t float64, z []float64) error {
	f.nodal.SetLevel(z, f.bed)
	if err := f.layout.WriteRecord(io.NewOffsetWriter(f.file, f.layout.Size(f.records)), t, f.nodal.Level); err != nil {
		return err
	}
	f.records++
	return f.writeHeader()
}
