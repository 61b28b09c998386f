package netcdf

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// Writer writes a file with 64-bit offsets. The file is valid between any two
// calls, and also if the process dies within one: a record is counted only
// when all of it is there. Values are written as given, but NaN becomes the
// variable's fill value.
type Writer struct {
	header    Header
	file      *os.File
	recordsAt int64
	stride    int64
	records   int
	buffer    []byte
	at        int64 // where the buffer goes
}

// Create starts a file at path, replacing any that is there. Fixed variables
// are zero until Put sets them.
func Create(path string, h Header) (*Writer, error) {
	h.Vars = slices.Clone(h.Vars)
	encoded, recordsAt, err := h.layOut()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	if _, err = file.Write(encoded); err == nil {
		err = file.Truncate(recordsAt)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Writer{header: h, file: file, recordsAt: recordsAt, stride: h.recordBytes()}, nil
}

// Reopen opens a file that Create made with the variables of h, and drops all
// but its first records. The file keeps its own attributes. One that has other
// variables or too few records is left as it is.
func Reopen(path string, h Header, records int) (*Writer, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	if err := f.Close(); err != nil {
		return nil, err
	}
	w := &Writer{header: f.Header, stride: f.stride}
	first := slices.IndexFunc(f.Vars, func(v Var) bool { return v.isRecord() })
	if first < 0 || !slices.EqualFunc(f.Vars, h.Vars, sameShape) {
		return nil, fmt.Errorf("%s holds other variables or sizes than this run writes", path)
	}
	if have := f.Vars[first].Dims[0].Len; records < 0 || have < records {
		return nil, fmt.Errorf("%s has %d records, where %d were written", path, have, records)
	}
	w.recordsAt = f.Vars[first].begin
	if w.file, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil {
		return nil, err
	}
	if err = w.count(records); err == nil {
		err = w.file.Truncate(w.end())
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func sameShape(a, b Var) bool {
	return a.Name == b.Name && a.Type == b.Type && a.isRecord() == b.isRecord() && a.piece() == b.piece()
}

// Put sets all the values of a fixed variable. It may be called at any time.
func (w *Writer) Put(name string, values []float64) error {
	v := w.header.Var(name)
	if v == nil || v.isRecord() || v.piece() != int64(len(values)) {
		return fmt.Errorf("%s has no fixed variable %q of %d values", w.file.Name(), name, len(values))
	}
	w.buffer, w.at = w.buffer[:0], v.begin
	if err := w.add(v, values); err != nil {
		return err
	}
	return w.flush()
}

// chunk is how many values are encoded at a time, so that a large variable is not held twice.
const chunk = 1 << 15

// add puts values in the buffer, and writes that out whenever it is large. The last of them stay in it.
func (w *Writer) add(v *Var, values []float64) error {
	for part := range slices.Chunk(values, chunk) {
		if len(w.buffer) >= 8*chunk {
			if err := w.flush(); err != nil {
				return err
			}
		}
		w.buffer = v.Type.encode(w.buffer, part, v.fill())
	}
	return nil
}

func (w *Writer) flush() error {
	n, err := w.file.WriteAt(w.buffer, w.at)
	w.buffer, w.at = w.buffer[:0], w.at+int64(n)
	return err
}

// Append adds a record: one slab for each record variable, in the header's order.
func (w *Writer) Append(slabs ...[]float64) error {
	w.buffer, w.at = w.buffer[:0], w.end()
	for i := range w.header.Vars {
		v := &w.header.Vars[i]
		if !v.isRecord() {
			continue
		}
		if len(slabs) == 0 || v.piece() != int64(len(slabs[0])) {
			return fmt.Errorf("%s: a record needs %d values of %q", w.file.Name(), v.piece(), v.Name)
		}
		if err := w.add(v, slabs[0]); err != nil {
			return err
		}
		w.buffer, slabs = pad(w.buffer), slabs[1:]
	}
	if len(slabs) > 0 {
		return fmt.Errorf("%s: a record has more slabs than there are variables", w.file.Name())
	}
	w.buffer = w.buffer[:w.end()+w.stride-w.at]
	if err := w.flush(); err != nil {
		return err
	}
	return w.count(w.records + 1)
}

func (w *Writer) end() int64 { return w.recordsAt + int64(w.records)*w.stride }

func (w *Writer) count(records int) error {
	w.buffer = appendCount(w.buffer[:0], records)
	if _, err := w.file.WriteAt(w.buffer, recordCountAt); err != nil {
		return err
	}
	w.records = records
	return nil
}

// Records is the number of records in the file.
func (w *Writer) Records() int { return w.records }

// Sync returns when all that was written is on the disk.
func (w *Writer) Sync() error { return w.file.Sync() }

// Close releases the file.
func (w *Writer) Close() error { return w.file.Close() }
