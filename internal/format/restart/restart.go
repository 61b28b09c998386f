// Package restart stores the state of an unfinished computation in a file that
// is versioned, checksummed and replaced atomically.
//
// A file is a line of text, the format version, the length of a gob value, that
// value, any long vectors, and the CRC-32C of all that comes before it. A vector
// is its length and then its float64s. Numbers are big-endian: the version and
// the checksum have 32 bits, and lengths 64.
// Within a format, fields may be added to a stored type, but none may change its
// name or meaning.
package restart

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
)

// Version is the format that Write produces. Formats 1 and 2 have the gob value alone,
// without its length. In format 1 a coast had only the paper's scheme, so the case
// did not name it, and a Lorenz run had a layout of its own.
const Version = 3

// The newest restart of a folder, and the one before it.
const (
	Name     = "restart.bin"
	Previous = "restart.prev"
)

const magic = "swe-da restart\n"

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	be         = binary.BigEndian
)

// Write makes state and the vectors, which may be nil, the newest restart in dir,
// and keeps the one before it. If it fails, both are as they were.
func Write[T any](dir string, state *T, vectors iter.Seq[[]float64]) error {
	next, newest := filepath.Join(dir, ".restart.next"), filepath.Join(dir, Name)
	if err := atomicfile.Write(next, func(w io.Writer) error { return encode(w, state, vectors) }); err != nil {
		return fmt.Errorf("cannot write %s: %w", newest, errors.Unwrap(err))
	}
	if err := os.Rename(newest, filepath.Join(dir, Previous)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Rename(next, newest)
}

func encode[T any](w io.Writer, state *T, vectors iter.Seq[[]float64]) error {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(state); err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	both := io.MultiWriter(w, sum)
	head := be.AppendUint64(be.AppendUint32([]byte(magic), Version), uint64(content.Len()))
	if _, err := io.Copy(both, io.MultiReader(bytes.NewReader(head), &content)); err != nil {
		return err
	}
	if vectors != nil {
		if err := writeVectors(both, vectors); err != nil {
			return err
		}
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
	Content []byte // the gob value

	next, end int64 // the vectors that have yet to be read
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

// readFile reads all of a file for its checksum, but holds only the gob value.
func readFile(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	head, tail := make([]byte, len(magic)+4), make([]byte, 4)
	f := &File{Path: path, next: int64(len(head)), end: info.Size() - int64(len(tail))}
	if f.end < f.next {
		return nil, f.damaged("it is cut short")
	}
	sum := crc32.New(castagnoli)
	_, headErr := file.ReadAt(head, 0)
	_, tailErr := file.ReadAt(tail, f.end)
	if _, err := io.CopyN(sum, file, f.end); cmp.Or(headErr, tailErr, err) != nil {
		return nil, cmp.Or(headErr, tailErr, err)
	}
	switch f.Version = int(be.Uint32(head[len(magic):])); {
	case !bytes.HasPrefix(head, []byte(magic)):
		return nil, f.damaged("it does not begin as one does")
	case sum.Sum32() != be.Uint32(tail):
		return nil, f.damaged("its checksum does not match")
	case f.Version > Version:
		return nil, &input.Error{
			File:    path,
			Problem: fmt.Sprintf("the restart file has format version %d, and this release reads versions up to %d", f.Version, Version),
			Fix:     "resume with the release that wrote it",
		}
	}
	length := f.end - f.next
	if f.Version >= FirstWithVectors {
		if length, err = f.length(file, 1); err != nil {
			return nil, err
		}
	}
	f.Content = make([]byte, length)
	if err := f.take(file, f.Content); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) damaged(why string) error {
	return &input.Error{File: f.Path, Problem: "the restart file is damaged: " + why}
}

// Decode returns those fields of a restart's content that T has.
func Decode[T any](f *File) (*T, error) {
	state := new(T)
	if err := gob.NewDecoder(bytes.NewReader(f.Content)).Decode(state); err != nil {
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
