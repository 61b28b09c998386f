package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Limits on the size of a file, in bytes.
const (
	MaxTyped int64 = 16 << 20 // a file that is typed, such as a case
	MaxTable int64 = 1 << 30  // a list or a series
	MaxData  int64 = 4 << 30  // a mesh or a grid
)

// Open opens a regular file of at most limit bytes, and returns its size too.
func Open(path string, limit int64) (*os.File, int64, error) {
	// Stat comes first, because opening a pipe would wait for a writer.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, openError(path, err)
	case info.IsDir():
		return nil, 0, &Error{File: path, Problem: "this is a folder", Fix: "name a file in it"}
	case !info.Mode().IsRegular():
		return nil, 0, &Error{File: path, Problem: "this is a device or a pipe", Fix: "save the data to a file and name that"}
	case info.Size() > limit:
		return nil, 0, &Error{File: path,
			Problem: fmt.Sprintf("the file has %d MiB, and the limit for its kind is %d MiB", (info.Size()+1<<20-1)>>20, limit>>20),
			Fix:     "check that it is the right file, or cut it to what the run needs"}
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, 0, openError(path, err)
	}
	return f, info.Size(), nil
}

func openError(path string, err error) *Error {
	if errors.Is(err, fs.ErrNotExist) {
		entries, _ := os.ReadDir(filepath.Dir(path)) // without a listing there is just no hint
		names := make([]string, len(entries))
		for i, e := range entries {
			names[i] = e.Name()
		}
		fix := "check the path"
		if near := Nearest(filepath.Base(path), names); near != "" {
			fix = fmt.Sprintf("did you mean %q?", near)
		}
		return &Error{File: path, Problem: "no such file", Fix: fix}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: path, Problem: "cannot read the file: " + err.Error(), Fix: "check the path and its permissions"}
}

// ReadBytes returns the content of a file of at most limit bytes.
func ReadBytes(path string, limit int64) ([]byte, error) {
	f, size, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	data := make([]byte, size)
	if _, err := io.ReadFull(f, data); err != nil {
		return nil, openError(path, err)
	}
	return data, nil
}

// ReadText returns the content of a text file of at most limit bytes, as [Decode] leaves it.
func ReadText(path string, limit int64) (string, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return "", err
	}
	return decodeOwn(path, data)
}

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with no byte
// order mark, and every kind of line end into "\n". It refuses what is no text.
func Decode(file string, data []byte) (string, error) { return decodeOwn(file, bytes.Clone(data)) }

// decodeOwn is [Decode] for bytes that nothing else holds. It works in place,
// so that a large file is in memory once.
func decodeOwn(file string, data []byte) (string, error) {
	if err := Foreign(file, data); err != nil {
		return "", err
	}
	for _, k := range binaryKinds {
		if bytes.HasPrefix(data, []byte(k.magic)) {
			return "", &Error{File: file, Problem: "this is " + k.name + ", not text", Fix: k.fix}
		}
	}
	if enc := wideEncoding(data); enc != nil {
		decoded, err := enc.NewDecoder().Bytes(data)
		if err != nil {
			return "", &Error{File: file, Problem: "cannot decode the text: " + err.Error(), Fix: "save it as UTF-8"}
		}
		data = decoded
	}
	data = tidy(bytes.TrimRight(repair(data), "\x1a")) // the end-of-file mark of DOS
	text := unsafe.String(unsafe.SliceData(data), len(data))
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", &Error{File: file, Line: 1 + strings.Count(text[:i], "\n"),
			Problem: "the file holds zero bytes, so it is binary or damaged", Fix: "save it as plain text"}
	}
	return text, nil
}

// tidy drops byte order marks, of which joined files have several, and turns each line end into "\n".
func tidy(data []byte) []byte {
	mark := []byte("\ufeff")
	if data = bytes.TrimPrefix(data, mark); bytes.IndexByte(data, '\r') < 0 && !bytes.Contains(data, mark) {
		return data
	}
	kept := data[:0]
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == mark[0] && bytes.HasPrefix(data[i:], mark):
			i += len(mark) - 1
		case c != '\r':
			kept = append(kept, c)
		case !bytes.HasPrefix(data[i+1:], []byte("\n")) && !bytes.HasPrefix(data[i+1:], []byte("\r\n")):
			kept = append(kept, '\n')
		}
	}
	return kept
}

var binaryKinds = []struct{ magic, name, fix string }{
	{"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an old Excel or Word file", "save it as CSV or plain text"},
	{"II*\x00", "a TIFF", "export the data as text"},
	{"MM\x00*", "a TIFF", "export the data as text"},
	{"%PDF-", "a PDF", "save the data as plain text"},
	{"\x89HDF", "an HDF5 or NetCDF-4 file", "export the data as text"},
	{"CDF\x01", "a NetCDF file", "export the data as text"},
	{"CDF\x02", "a NetCDF file", "export the data as text"},
}

// wideEncoding recognises UTF-16 and UTF-32. Without a mark, UTF-16 shows in
// the zero half of each ASCII character.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	}
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return 4*zeros[half] > len(head) && 8*zeros[1-half] < zeros[half] }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// repair reads what is not UTF-8 as Windows-1252, so that a file that has been
// through two editors keeps all its names.
func repair(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	mended := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		// In Windows-1252, "É" before a no-break space or a quote passes for a rare letter of UTF-8.
		if size == 1 || size == 2 && data[0] == 0xc9 {
			r, size = charmap.Windows1252.DecodeByte(data[0]), 1
		}
		mended = utf8.AppendRune(mended, r)
		data = data[size:]
	}
	return mended
}

// Garbled reports whether a name from a file that is not UTF-8 looks like
// another code page read as Windows-1252: mostly accented letters and signs.
func Garbled(name string) bool {
	western, all := 0, 0
	for _, r := range name {
		if _, ok := charmap.Windows1252.EncodeRune(r); r >= utf8.RuneSelf && (ok || r == utf8.RuneError) {
			western++
		}
		all++
	}
	return western >= 3 && 2*western > all
}

// Lines yields each line of decoded text, without its end, and its number from 1.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		n := 0
		for line := range strings.Lines(text) {
			n++
			if !yield(n, strings.TrimSuffix(line, "\n")) {
				return
			}
		}
	}
}
