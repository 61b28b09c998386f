// Package restart stores the state of an unfinished computation in a file that
// is versioned, checksummed and replaced atomically.
//
// A file is a line of text, the format version, a gob value and the CRC-32C of
// all that comes before it. The two numbers are big-endian and 32 bits long.
// Within a format, fields may be added to a stored type, but none may change its
// name or meaning.
package restart

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
)

// Version is the format that Write produces. In format 1 a coast had only the
// paper's scheme, so the case did not name it, and a Lorenz run had a layout of its own.
const Version = 2

// The newest restart of a folder, and the one before it.
const (
	Name     = "restart.bin"
	Previous = "restart.prev"
)

const magic = "swe-da restart\n"

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Write makes state the newest restart in dir, and keeps the one before it.
// If it fails, both are as they were.
func Write[T any](dir string, state *T) error {
	next, newest := filepath.Join(dir, ".restart.next"), filepath.Join(dir, Name)
	if err := atomicfile.Write(next, func(w io.Writer) error { return encode(w, state) }); err != nil {
		return fmt.Errorf("cannot write %s: %w", newest, errors.Unwrap(err))
	}
	if err := os.Rename(newest, filepath.Join(dir, Previous)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Rename(next, newest)
}

func encode[T any](w io.Writer, state *T) error {
	sum := crc32.New(castagnoli)
	both := io.MultiWriter(w, sum)
	if _, err := both.Write(binary.BigEndian.AppendUint32([]byte(magic), Version)); err != nil {
		return err
	}
	if err := gob.NewEncoder(both).Encode(state); err != nil {
		return err
	}
	_, err := w.Write(sum.Sum(nil))
	return err
}

// Exists reports whether dir has a restart, sound or not.
func Exists(dir string) bool {
	_, newest := os.Stat(filepath.Join(dir, Name))
	_, previous := os.Stat(filepath.Join(dir, Previous))
	return newest == nil || previous == nil
}

// File is a restart whose checksum is sound.
type File struct {
	Path    string
	Version int
	content []byte
}

// Read returns the newest restart in dir, or nil where there is none. A damaged
// file is an *input.Error, which says whether the one before it can serve.
func Read(dir string) (*File, error) {
	newest, previous := filepath.Join(dir, Name), filepath.Join(dir, Previous)
	f, err := readFile(newest)
	if errors.Is(err, fs.ErrNotExist) {
		if f, err = readFile(previous); errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
	}
	if bad, ok := errors.AsType[*input.Error](err); ok && bad.Fix == "" {
		bad.Fix = "run without --resume to start afresh"
		if _, err := readFile(previous); err == nil {
			bad.Fix = fmt.Sprintf("the restart before it, %s, is sound: delete the damaged file and resume again", Previous)
		}
	}
	return f, err
}

func readFile(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	damaged := func(why string) error {
		return &input.Error{File: path, Problem: "the restart file is damaged: " + why}
	}
	head, end := len(magic)+4, len(data)-4
	switch {
	case end < head:
		return nil, damaged("it is cut short")
	case !bytes.HasPrefix(data, []byte(magic)):
		return nil, damaged("it does not begin as one does")
	case crc32.Checksum(data[:end], castagnoli) != binary.BigEndian.Uint32(data[end:]):
		return nil, damaged("its checksum does not match")
	}
	v := binary.BigEndian.Uint32(data[len(magic):])
	if v > Version {
		return nil, &input.Error{
			File:    path,
			Problem: fmt.Sprintf("the restart file has format version %d, and this release reads versions up to %d", v, Version),
			Fix:     "resume with the release that wrote it",
		}
	}
	return &File{Path: path, Version: int(v), content: data[head:end]}, nil
}

// Decode returns those fields of a restart's content that T has.
func Decode[T any](f *File) (*T, error) {
	state := new(T)
	if err := gob.NewDecoder(bytes.NewReader(f.content)).Decode(state); err != nil {
		return nil, f.Refuse("it was written by another command or for another kind of case")
	}
	return state, nil
}

// Refuse says why a computation cannot go on from the restart.
func (f *File) Refuse(reasons ...string) error {
	const shown = 5
	if more := len(reasons) - shown; more > 0 {
		reasons = append(reasons[:shown:shown], fmt.Sprintf("and %d more", more))
	}
	fix := "undo the change, choose another folder with --out, or run without --resume to start afresh"
	if dir := filepath.Dir(f.Path); filepath.Base(dir) == outdir.Unfinished {
		fix += ", or delete " + dir + " to go on from the results before it"
	}
	return &input.Error{File: f.Path, Problem: "cannot resume from this restart: " + strings.Join(reasons, ", "), Fix: fix}
}
