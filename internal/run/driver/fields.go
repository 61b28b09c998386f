package driver

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"swe-da/internal/format/ugrid"
	"swe-da/internal/format/vtu"
	"swe-da/internal/setup/adcirc"
)

// fieldFiles are the files that a run writes as it goes. Each is nil unless the
// case asks for it, and on all ranks but the first. They take whole states and fields.
type fieldFiles struct {
	netcdf *ugrid.Writer
	vtu    *vtu.Writer
	fort63 *fort63

	writing background
	state   []float64 // a copy of that which is being written, in one process
}

// fieldMarks say how far those files had got at a checkpoint.
type fieldMarks struct {
	NetCDF netcdfMark
	VTU    vtu.Mark
	Fort63 int // records
}

type netcdfMark struct {
	Records                int
	MaxLevel, MaxLevelTime []float64 // the peak
}

func (c *coastRecorder) writesFields() bool {
	return c.r.dir != "" && (c.Output.Fields || c.Output.VTU || c.Output.ADCIRC)
}

func (c *coastRecorder) open() (err error) {
	if r := c.r; c.writesFields() {
		grid := ugrid.Grid{Coast: c.ground(), Nodal: c.physics.Config.Nodal, Start: r.Start, Title: r.Case.Title, Run: r.name, Program: r.options.Program, UTM: c.UTM()}
		grid.Coast.Depth = c.physics.Config.Depth
		if err = r.Group.Lead(func() error { return c.openFields(grid) }); err == nil && c.Output.Fields {
			c.peak = newPeak(grid, len(c.Part.Nodes), r.Files.NetCDF)
		}
	}
	if err != nil && c.r.Noted > 0 {
		return fmt.Errorf("cannot go on with its files: %w; run without --resume to start afresh", err)
	}
	c.setBed()
	return err
}

func (c *coastRecorder) openFields(grid ugrid.Grid) (err error) {
	r, f, want := c.r, &c.files, c.Output
	f.writing.beside = r.threads > 1 || r.Group != nil
	switch path := filepath.Join(r.dir, ugrid.FileName); {
	case want.Fields && r.Noted == 0:
		f.netcdf, err = ugrid.Create(path, grid)
	case want.Fields:
		f.netcdf, err = ugrid.Resume(path, grid, r.Files.NetCDF.Records)
	}
	if err == nil && want.VTU {
		f.vtu, err = vtu.Resume(r.dir, grid, r.Files.VTU)
	}
	if err == nil && want.ADCIRC {
		layout := adcirc.Levels{Title: r.Case.Title, Mesh: c.Mesh, Step: r.Step, Every: r.TimeOf(want.FieldsEvery)}
		f.fort63, err = openFort63(filepath.Join(r.dir, "fort.63"), layout, r.Files.Fort63, grid)
	}
	return err
}

// takeFields sees the state at every step. Only at an output time does it gather and write it.
func (c *coastRecorder) takeFields(step int, z []float64) error {
	t := c.r.TimeOf(step)
	if c.peak != nil {
		c.peak.raise(t, z, c.bed)
	}
	if !c.writesFields() || step%c.Output.FieldsEvery != 0 {
		return nil
	}
	f := &c.files
	_ = f.writing.wait() // so that only one whole state is held; start reports it
	whole := c.Part.Field(3).Gather(z)
	if f.writing.beside && c.r.Group == nil {
		f.state = append(f.state[:0], z...)
		whole = f.state
	}
	// Where the writing goes on beside the run, its error comes with a later call.
	return c.r.Group.Lead(func() error { return f.writing.start(func() error { return f.write(t, whole) }) })
}

// withPeak puts the peak in fields.nc, and then has the first rank do more with the files.
func (c *coastRecorder) withPeak(do func() error) error {
	var level, time []float64
	if field := c.Part.Field(1); c.peak != nil {
		level, time = field.Gather(c.peak.level), field.Gather(c.peak.time)
	}
	return c.r.Group.Lead(func() error {
		err := c.files.writing.wait()
		if level != nil {
			err = cmp.Or(err, c.files.netcdf.SetPeak(level, time))
		}
		return cmp.Or(err, do())
	})
}

func (c *coastRecorder) syncFields() error {
	marks := &c.r.Files
	if c.peak != nil {
		marks.NetCDF.MaxLevel, marks.NetCDF.MaxLevelTime = slices.Clone(c.peak.level), slices.Clone(c.peak.time)
	}
	return c.withPeak(func() error { return c.files.sync(marks) })
}

func (c *coastRecorder) closeFields() error {
	err := c.withPeak(c.files.close)
	c.files, c.peak = fieldFiles{}, nil
	return err
}

// setBed sets the nodal depth of the bed under the states that follow.
func (f *fieldFiles) setBed(depth []float64) {
	_ = f.writing.wait() // the next write reports it
	if f.netcdf != nil {
		f.netcdf.SetBed(depth)
	}
	if f.vtu != nil {
		f.vtu.SetBed(depth)
	}
	if f.fort63 != nil {
		f.fort63.bed = depth
	}
}

// write adds the state z at time t.
func (f *fieldFiles) write(t float64, z []float64) (err error) {
	if f.netcdf != nil {
		err = f.netcdf.Write(t, z)
	}
	if err == nil && f.vtu != nil {
		err = f.vtu.Write(t, z)
	}
	if err == nil && f.fort63 != nil && t > 0 {
		err = f.fort63.write(t, z)
	}
	return err
}

// sync puts the files on the disk, and marks how far they have got.
func (f *fieldFiles) sync(marks *fieldMarks) (err error) {
	if f.netcdf != nil {
		marks.NetCDF.Records, err = f.netcdf.Sync()
	}
	if err == nil && f.vtu != nil {
		marks.VTU, err = f.vtu.Sync()
	}
	if err == nil && f.fort63 != nil {
		marks.Fort63, err = f.fort63.records, f.fort63.file.Sync()
	}
	return err
}

func (f *fieldFiles) close() (err error) {
	if f.netcdf != nil {
		err = f.netcdf.Close()
	}
	if f.vtu != nil {
		err = errors.Join(err, f.vtu.Close())
	}
	if f.fort63 != nil {
		err = errors.Join(err, f.fort63.file.Close())
	}
	return err
}
