package hdf5

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input/inputtest"
)

var smallFiles = []string{"old", "short", "new"}

func fixture(tb testing.TB, name string) []byte {
	return binfiletest.Unzip(tb, "testdata/"+name+".h5.gz")
}

func opened(t *testing.T, name string) *Object {
	t.Helper()
	root, err := Open(binfiletest.InMemory(fixture(t, name)))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return root
}

func member(o *Object, name string) *Object {
	return o.Members[slices.IndexFunc(o.Members, func(m *Object) bool { return m.Name == name })]
}

func attribute(o *Object, name string) Attr {
	if i := slices.IndexFunc(o.Attrs, func(a Attr) bool { return a.Name == name }); i >= 0 {
		return o.Attrs[i]
	}
	return Attr{}
}

func readAll(d *Dataset) ([]float64, error) {
	values := make([]float64, binfile.Product(d.Shape...))
	return values, d.ReadNumbers(values, make([]int, len(d.Shape)), d.Shape)
}

func TestValuesAreThoseThatH5pyReads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, want := range map[string]int{"old": 47, "short": 47, "new": 47, "deep-old": 4, "deep-new": 4} {
		count := 0
		for _, o := range opened(t, name).Members {
			if o.Data == nil {
				continue
			}
			count++
			values, err := readAll(o.Data)
			raw, _ := binary.Append(nil, binary.LittleEndian, values)
			if err != nil || float64(crc32.ChecksumIEEE(raw)) != attribute(o, "crc").Numbers[0] {
				t.Errorf("%s, %s: %v, with the values %v", name, o.Name, err, values[:min(len(values), 20)])
			} else if len(values) > 0 && len(values) < 1e4 {
				checkBoxes(t, o.Data, values, random)
			}
		}
		if count != want {
			t.Errorf("%s has %d datasets, want %d", name, count, want)
		}
	}
}

// checkBoxes compares boxes, some reaching past the end, with the whole.
func checkBoxes(t *testing.T, d *Dataset, whole []float64, random *rand.Rand) {
	t.Helper()
	for range 10 {
		var start, count, end []int
		for i, n := range d.Shape {
			start, count = append(start, random.IntN(n)), append(count, 1+random.IntN(n))
			end = append(end, start[i]+count[i])
		}
		box := make([]float64, binfile.Product(count...))
		if err := d.ReadNumbers(box, start, count); err != nil {
			t.Fatal(err)
		}
		place := slices.Clone(start)
		for _, got := range box {
			inside := slices.EqualFunc(place, d.Shape, func(p, n int) bool { return p < n })
			if inside && got != whole[flat(place, d.Shape)] || !inside && !math.IsNaN(got) {
				t.Fatalf("%s: the box of %v from %v has %v at %v", d.name, count, start, got, place)
			}
			binfile.Advance(place, start, end)
		}
	}
}

func TestAttributesAndText(t *testing.T) {
	for _, name := range smallFiles {
		root := opened(t, name)
		long := attribute(root, "long").Numbers
		if len(root.Attrs) != 17 || attribute(root, "title").Strings[0] != "Gale" || attribute(root, "fixed").Strings[0] != "Storm" ||
			!slices.Equal(attribute(root, "levels").Numbers, []float64{1.5, 2.5}) || len(long) != 700 || long[699] != 699 {
			t.Errorf("%s has the attributes %v", name, root.Attrs)
		}
		text := member(root, "text").Members
		for _, o := range text {
			got := make([]string, 3)
			if err := o.Data.ReadStrings(got, []int{0}, []int{3}); err != nil || len(text) != 2 || !slices.Equal(got, []string{"Dover", "", "Måløy"}) {
				t.Errorf("%s, %s = %q, %v", name, o.Name, got, err)
			}
		}
	}
}

func TestLargeGroups(t *testing.T) {
	for _, name := range []string{"deep-old", "deep-new"} {
		if many := member(opened(t, name), "many").Members; len(many) != 700 || many[699].Name[:5] != "0699x" {
			t.Errorf("%s: %d members", name, len(many))
		}
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	refused := member(opened(t, "new"), "refused").Members
	if len(refused) != 3 {
		t.Fatalf("%d datasets", len(refused))
	}
	for _, o := range refused {
		words := o.Name
		o.Data.name = "x"
		_, err := readAll(o.Data)
		inputtest.Fault(t, err, 0, words)
	}
}

func TestChecksumsAndLengthAreChecked(t *testing.T) {
	good := fixture(t, "new")
	_, err := Open(binfiletest.InMemory(good[:len(good)-1]))
	inputtest.Fault(t, err, 0, "it should have")
	_, err = Open(binfiletest.InMemory(bytes.Replace(good, []byte("never written"), []byte("never wrItten"), 1)))
	inputtest.Fault(t, err, 0, "checksum")

	d := member(opened(t, "new"), "odd checksum").Data
	c, _ := d.find([]int{0})
	good[c.address]++
	d.f.in = binfiletest.InMemory(good)
	_, err = readAll(d)
	inputtest.Fault(t, err, 0, "checksum")
}

// readEverything reads the start of each dataset, and returns the first error that is not meant to be there.
func readEverything(data []byte) error {
	root, err := (&File{in: binfiletest.InMemory(data), unchecked: true}).open()
	if err != nil {
		return err
	}
	for queue := root.Members; len(queue) > 0; queue = queue[1:] {
		d := queue[0].Data
		if d == nil {
			if queue[0].Name != "refused" {
				queue = append(queue, queue[0].Members...)
			}
			continue
		}
		start, count := make([]int, len(d.Shape)), slices.Repeat([]int{1}, len(d.Shape))
		for i := range min(len(count), 3) {
			count[i] = 8
		}
		var failure error
		if n := binfile.Product(count...); d.Type.Class == Numeric {
			failure = d.ReadNumbers(make([]float64, n), start, count)
		} else {
			failure = d.ReadStrings(make([]string, n), start, count)
		}
		if err == nil {
			err = failure
		}
	}
	return err
}

func TestDamageGivesAClearError(t *testing.T) {
	for _, name := range smallFiles {
		binfiletest.Damage(t, fixture(t, name), 150, readEverything)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range smallFiles {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) { binfiletest.Survive(t, data, readEverything) })
}
