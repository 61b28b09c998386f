package casefile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// encoder turns a case back into a tree.
type encoder struct {
	c *Case
	// brief makes the tree that a person would write: no defaults, durations with
	// their units, and paths that start from dir.
	brief bool
	dir   string
}

// MarshalJSON writes the case as resolved: its keys are those of the file, with
// every default filled in and every duration in seconds.
func (c *Case) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	writeJSON(&b, encoder{c: c}.document())
	return b.Bytes(), nil
}

// TOML writes the case as a file for the folder dir. A zero value is left out
// unless the case was loaded with it, so a Case that is built in code need only
// have what it wants said.
func (c *Case) TOML(dir string) []byte {
	var b bytes.Buffer
	writeTable(&b, encoder{c: c, brief: true, dir: dir}.document(), "")
	return b.Bytes()
}

func (e encoder) document() *value {
	root := e.table(reflect.ValueOf(e.c).Elem(), "")
	if i := root.find("version"); i >= 0 {
		root.items = slices.Delete(root.items, i, i+1)
	}
	root.items = slices.Insert(root.items, 0, &value{kind: numberKind, key: "version", text: strconv.Itoa(Version)})
	if e.c.Lorenz != nil {
		root.items = slices.DeleteFunc(root.items, func(v *value) bool { return slices.Contains(coastTables, v.key) })
	}
	if e.c.Truth != nil && e.c.Truth.Case != nil {
		truth := encoder{c: e.c.Truth.Case, brief: e.brief, dir: e.dir}.document()
		own := root.child("truth")
		own.items = append(own.items, differences(root, truth)...)
	}
	return root
}

// differences returns the overrides that turn the model into the truth.
func differences(model, truth *value) []*value {
	var changes []*value
	for _, key := range truthTables {
		ours, theirs := model.child(key), truth.child(key)
		switch {
		case theirs == nil && ours != nil && ours.kind == listKind:
			changes = append(changes, &value{kind: listKind, key: key})
		case theirs == nil && ours != nil:
			changes = append(changes, &value{key: key, inline: true})
		case !reflect.DeepEqual(ours, theirs):
			theirs.inline = true
			changes = append(changes, theirs)
		}
	}
	return changes
}

func (e encoder) table(v reflect.Value, prefix string) *value {
	table := &value{}
	for _, f := range fields(v.Type()) {
		field, key := v.FieldByIndex(f.Index), prefix+keyOf(f)
		if e.omit(field, f, key) {
			continue
		}
		item := e.encode(field, key)
		if isTable(f.Type) && item.kind == tableKind && len(item.items) == 0 {
			continue
		}
		item.key = keyOf(f)
		table.items = append(table.items, item)
	}
	return table
}

func (e encoder) omit(v reflect.Value, f reflect.StructField, key string) bool {
	preset := f.Tag.Get("default")
	switch {
	case isTable(f.Type):
		return false
	case v.IsZero() && (v.Kind() == reflect.Pointer || v.Kind() == reflect.String || v.Kind() == reflect.Map || v.Kind() == reflect.Slice):
		return true
	case v.IsZero() && (f.Type == timeType || strings.Contains(f.Tag.Get("check"), "positive")):
		return true
	case v.IsZero():
		return !e.c.Given(key) && (e.brief || preset == "" && v.Kind() != reflect.Bool)
	case !e.brief || preset == "" || e.c.Given(key) || key == "physics.friction.law":
		return false
	}
	usual := reflect.New(f.Type).Elem()
	item, err := slot{value: &value{}}.entry(f)
	return err == nil && decode(usual, slot{item, key, f.Tag}) == nil && usual.Comparable() && usual.Equal(v)
}

func (e encoder) encode(v reflect.Value, key string) *value {
	if v.Kind() == reflect.Pointer {
		return e.encode(v.Elem(), key)
	}
	if single := e.single(v); single != nil {
		return single
	}
	switch v.Kind() {
	case reflect.Struct:
		table := e.table(v, key+".")
		if v.Type() == reflect.TypeFor[Field]() && len(table.items) == 1 {
			return table.items[0] // a number or a file's name
		}
		return table
	case reflect.Slice:
		list := &value{kind: listKind}
		for i := range v.Len() {
			list.items = append(list.items, e.encode(v.Index(i), key+"."+strconv.Itoa(i)))
		}
		if e.brief && v.Len() == 1 && list.items[0].kind == numberKind {
			return list.items[0]
		}
		return list
	case reflect.Map:
		table := &value{inline: true}
		for name, item := range v.Seq2() {
			table.items = append(table.items, numberValue(item.Float()))
			table.items[len(table.items)-1].key = name.String()
		}
		slices.SortFunc(table.items, func(a, b *value) int { return strings.Compare(a.key, b.key) })
		return table
	case reflect.Float64:
		return numberValue(v.Float())
	case reflect.Bool:
		return &value{kind: boolKind, text: strconv.FormatBool(v.Bool())}
	case reflect.String:
		return textValue(v.String())
	}
	return numberValue(float64(v.Int()))
}

// single encodes the types that have a spelling of their own, and returns nil for the rest.
func (e encoder) single(v reflect.Value) *value {
	if t, ok := reflect.TypeAssert[time.Time](v); ok {
		return &value{kind: dateKind, text: t.UTC().Format(time.RFC3339Nano)}
	}
	if p, ok := reflect.TypeAssert[Path](v); ok && e.brief {
		p = p.from(e.dir)
		return p.write()
	}
	if d, ok := reflect.TypeAssert[Duration](v); ok && e.brief && d >= 60 && d == Duration(int64(d)) && e.c.Lorenz == nil {
		return textValue(d.String())
	}
	if own, ok := reflect.TypeAssert[scalar](v.Addr()); ok {
		return own.write()
	}
	return nil
}

// quote writes text as both JSON and TOML read it.
func quote(s string) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string into memory cannot fail
	return unseen.Replace(strings.TrimSpace(b.String()))
}

// unseen escapes what JSON lets stand, but TOML refuses or a reader of text drops.
var unseen = strings.NewReplacer("\x7f", `\u007f`, "\ufeff", `\ufeff`)

func writeJSON(b *bytes.Buffer, v *value) {
	switch v.kind {
	case textKind, dateKind:
		b.WriteString(quote(v.text))
	case numberKind, boolKind:
		b.WriteString(v.text)
	default:
		brackets := map[kind]string{tableKind: "{}", listKind: "[]"}[v.kind]
		b.WriteByte(brackets[0])
		for i, item := range v.items {
			if i > 0 {
				b.WriteByte(',')
			}
			if v.kind == tableKind {
				b.WriteString(quote(item.key) + ":")
			}
			writeJSON(b, item)
		}
		b.WriteByte(brackets[1])
	}
}

// writeTable writes a table's values, then the tables in it that have headers of their own.
func writeTable(b *bytes.Buffer, table *value, prefix string) {
	headed := func(v *value) bool {
		switch {
		case v.inline:
			return false
		case v.kind == listKind:
			return len(v.items) > 0 && v.items[0].kind == tableKind && v.key != "points" && (v.key != "tide" || len(inline(v)) > 600)
		}
		return v.kind == tableKind && (prefix == "" || prefix == "assimilation." || prefix == "observations.")
	}
	for _, item := range table.items {
		if !headed(item) {
			fmt.Fprintf(b, "%s = %s\n", spellKey(item.key), inline(item))
		}
	}
	for _, item := range table.items {
		switch {
		case !headed(item):
		case item.kind == tableKind:
			fmt.Fprintf(b, "\n[%s%s]\n", prefix, item.key)
			writeTable(b, item, prefix+item.key+".")
		default:
			for _, element := range item.items {
				fmt.Fprintf(b, "\n[[%s%s]]\n", prefix, item.key)
				writeTable(b, element, prefix+item.key+".")
			}
		}
	}
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func spellKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return quote(key)
}

// inline writes a value as it stands after an equals sign. Long lists are folded.
func inline(v *value) string {
	parts := make([]string, len(v.items))
	for i, item := range v.items {
		if parts[i] = inline(item); v.kind == tableKind {
			parts[i] = spellKey(item.key) + " = " + parts[i]
		}
	}
	switch joined := strings.Join(parts, ", "); {
	case v.kind == textKind:
		return quote(v.text)
	case v.kind == tableKind:
		return "{ " + joined + " }"
	case v.kind != listKind:
		return v.text
	case len(joined) <= 100:
		return "[" + joined + "]"
	}
	perLine := 8
	if v.items[0].kind == tableKind {
		perLine = 1
	}
	var b strings.Builder
	for line := range slices.Chunk(parts, perLine) {
		b.WriteString("  " + strings.Join(line, ", ") + ",\n")
	}
	return "[\n" + b.String() + "]"
}
