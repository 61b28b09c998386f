package casefile

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"swe-da/internal/format/input"
)

// slot is a value on its way into a field of the schema.
type slot struct {
	*value
	name string // the dotted key
	tag  reflect.StructTag
}

func (s slot) refuse(fix, wanted string) error {
	return s.at.fault(fix, fmt.Sprintf("%s must be %s, not %s", s.name, wanted, s.describe()))
}

func (s slot) inner(v *value, key string, tag reflect.StructTag) slot {
	return slot{v, strings.TrimPrefix(s.name+"."+key, "."), tag}
}

// scalar is a type that reads and writes itself as one TOML value.
type scalar interface {
	read(s slot) error
	write() *value
}

// shorthand is a table that may be written as a single value.
type shorthand interface {
	// shortKey returns the key that such a value stands for.
	shortKey(v *value) string
}

// fields lists the fields of a table's type that have keys.
func fields(t reflect.Type) []reflect.StructField {
	if known, ok := schemas.Load(t); ok {
		return known.([]reflect.StructField)
	}
	keyed := slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		return keyOf(f) == "" || keyOf(f) == "-"
	})
	schemas.Store(t, keyed)
	return keyed
}

// schemas keeps the results of fields, since a sweep reads one case many times.
var schemas sync.Map

func keyOf(f reflect.StructField) string {
	key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
	return key
}

var timeType = reflect.TypeFor[time.Time]()

// isTable reports whether values of type t are written as tables of fixed keys.
func isTable(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != timeType && !reflect.PointerTo(t).Implements(reflect.TypeFor[scalar]())
}

func decode(dst reflect.Value, s slot) error {
	if own, ok := reflect.TypeAssert[scalar](dst.Addr()); ok {
		return own.read(s)
	}
	if dst.Type() == timeType {
		t, err := s.date()
		dst.Set(reflect.ValueOf(t))
		return err
	}
	switch dst.Kind() {
	case reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return decode(dst.Elem(), s)
	case reflect.Struct:
		return decodeTable(dst, s)
	case reflect.Slice:
		return decodeList(dst, s)
	case reflect.Map:
		return decodeMap(dst, s)
	case reflect.Float64:
		x, err := s.number()
		dst.SetFloat(x)
		return err
	case reflect.Bool:
		b, err := s.boolean()
		dst.SetBool(b)
		return err
	case reflect.String:
		word, err := s.word()
		dst.SetString(word)
		return err
	default:
		n, err := s.integer()
		dst.SetInt(n)
		return err
	}
}

func decodeTable(dst reflect.Value, s slot) error {
	if short, ok := reflect.TypeAssert[shorthand](dst.Addr()); ok && s.kind != tableKind && s.kind != listKind {
		only := *s.value
		only.key = short.shortKey(s.value)
		s.value = &value{items: []*value{&only}, at: s.at}
	}
	if s.kind != tableKind {
		return s.refuse(fmt.Sprintf("write [%s] above its keys, or put them in braces", s.name), "a table")
	}
	schema := fields(dst.Type())
	for _, item := range s.items {
		if !slices.ContainsFunc(schema, func(f reflect.StructField) bool { return strings.EqualFold(keyOf(f), item.key) }) {
			return unknownKey(s, item, schema)
		}
	}
	for _, f := range schema {
		item, err := s.entry(f)
		if err == nil && item != nil {
			err = decode(dst.FieldByIndex(f.Index), s.inner(item, keyOf(f), f.Tag))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// entry returns what the table gives for a field, or its default, or nil.
func (s slot) entry(f reflect.StructField) (*value, error) {
	key := keyOf(f)
	if item := s.child(key); item != nil {
		return item, nil
	}
	if f.Tag.Get("required") != "" {
		return nil, s.at.fault(fmt.Sprintf("add %s = … to [%s]", key, s.name), s.inner(nil, key, "").name+" is missing")
	}
	if text := f.Tag.Get("default"); text != "" {
		table, err := parse("x = "+text, s.at)
		return table.child("x"), err
	}
	if isTable(f.Type) {
		return &value{at: s.at}, nil
	}
	return nil, nil
}

// decodeList also takes a single value for a list of one, and a --set's words with commas between.
func decodeList(dst reflect.Value, s slot) error {
	items := s.items
	if s.kind != listKind {
		items = []*value{s.value}
	}
	if s.kind == textKind && (s.at.set != "" || s.tag.Get("oneof") != "") && !strings.Contains(s.text, "=") {
		items = nil
		for word := range strings.SplitSeq(strings.Trim(s.text, "[]"), ",") {
			items = append(items, &value{kind: textKind, text: strings.TrimSpace(word), at: s.at})
		}
	}
	dst.Set(reflect.MakeSlice(dst.Type(), len(items), len(items)))
	for i, item := range items {
		inner := slot{item, s.name, s.tag}
		if len(items) > 1 {
			inner = s.inner(item, strconv.Itoa(i), s.tag)
		}
		if err := decode(dst.Index(i), inner); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(dst reflect.Value, s slot) error {
	if s.kind != tableKind {
		return s.refuse(`write it as { "name" = value }`, "a table")
	}
	dst.Set(reflect.MakeMap(dst.Type()))
	for _, item := range s.items {
		element := reflect.New(dst.Type().Elem()).Elem()
		if err := decode(element, s.inner(item, item.key, s.tag)); err != nil {
			return err
		}
		dst.SetMapIndex(reflect.ValueOf(item.key), element)
	}
	return nil
}

// unknownKey suggests the near key of this table, or the table where the key belongs.
func unknownKey(table slot, item *value, schema []reflect.StructField) error {
	var own, elsewhere []string
	for _, f := range schema {
		own = append(own, keyOf(f))
	}
	for _, key := range Keys() {
		if strings.HasSuffix("."+key, "."+strings.ToLower(item.key)) {
			elsewhere = append(elsewhere, key)
		}
	}
	fix := input.Suggest(item.key, own)
	if input.Nearest(item.key, own) == "" && len(elsewhere) > 0 {
		fix = "it may be in the wrong table: there is " + strings.Join(elsewhere[:min(3, len(elsewhere))], " and ")
	}
	return item.at.fault(fix, "unknown key "+input.Quote(table.inner(nil, item.key, "").name))
}

// Keys lists every dotted key of a case, those of tables too.
func Keys() []string { return keysOf(reflect.TypeFor[Case](), "") }

func keysOf(t reflect.Type, prefix string) []string {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if !isTable(t) {
		return nil
	}
	var keys []string
	for _, f := range fields(t) {
		key := prefix + keyOf(f)
		keys = append(append(keys, key), keysOf(f.Type, key+".")...)
	}
	return keys
}

func (*Field) shortKey(v *value) string {
	if _, number := input.Number(v.text); number || v.kind != textKind {
		return "value"
	}
	return "file"
}

func (*Series) shortKey(*value) string   { return "file" }
func (*Source) shortKey(*value) string   { return "file" }
func (*Friction) shortKey(*value) string { return "law" }
