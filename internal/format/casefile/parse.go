package casefile

import (
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"swe-da/internal/format/input"
)

// Limits on a case's text, far above real use.
const (
	maxKeys    = 10000 // in one table
	maxNesting = 16
	maxRepairs = 200
)

// parseFile reads a case's text into a tree. Spellings that are no TOML but can
// mean only one thing are mended, each with a warning.
func parseFile(file, text string) (*value, Warnings, error) {
	var warnings Warnings
	for {
		root, err := parse(text, place{file: file})
		var fault *syntaxError
		if !errors.As(err, &fault) {
			return root, warnings, err
		}
		lines := strings.Split(text, "\n")
		at := place{file: file, line: min(max(fault.line, 1), len(lines))}
		line := lines[at.line-1]
		mended := mend(line)
		if mended == line || len(warnings) == maxRepairs {
			return nil, nil, at.fault(hint(line, fault.message),
				fmt.Sprintf("%s is not valid TOML (%s)", input.Quote(strings.TrimSpace(line)), fault.message))
		}
		warnings = append(warnings, at.fault("write it so", "this line is not valid TOML, and is read as "+clip(strings.TrimSpace(mended))))
		lines[at.line-1] = mended
		text = strings.Join(lines, "\n")
	}
}

type syntaxError struct {
	line    int
	message string
}

func (e *syntaxError) Error() string { return e.message }

// parse reads TOML. Every value is placed at its line, unless at is a --set.
func parse(text string, at place) (*value, error) {
	b := builder{at: at}
	for i := range len(text) {
		if text[i] == '\n' {
			b.ends = append(b.ends, i)
		}
	}
	root, err := b.document([]byte(text))
	var fault *unstable.ParserError
	if err != nil && !errors.As(err, &fault) {
		return nil, err
	}
	// The decoder knows the rules that the parser leaves out, and has the lines of both.
	var decodeFault *toml.DecodeError
	if err := toml.Unmarshal([]byte(text), &struct{}{}); errors.As(err, &decodeFault) {
		line, _ := decodeFault.Position()
		return nil, &syntaxError{line, strings.TrimPrefix(decodeFault.Error(), "toml: ")}
	} else if err != nil {
		return nil, at.fault("", "the case is not valid TOML: "+err.Error())
	}
	return root, err
}

// builder turns the parser's expressions into a tree.
type builder struct {
	at   place
	ends []int // the offset of each line's end
}

func (b *builder) place(n *unstable.Node, outer place) place {
	if b.at.set != "" || n.Raw.Length == 0 {
		return outer
	}
	return place{file: b.at.file, line: 1 + sort.SearchInts(b.ends, int(n.Raw.Offset))}
}

func (b *builder) document(data []byte) (*value, error) {
	var p unstable.Parser
	p.Reset(data)
	root := &value{at: b.at}
	table := root
	for p.NextExpression() {
		var err error
		if e := p.Expression(); e.Kind == unstable.KeyValue {
			err = b.assign(table, e, 0)
		} else {
			table, err = b.header(root, e)
		}
		if err != nil {
			return nil, err
		}
	}
	return root, p.Error()
}

// walk follows a dotted key to the table that holds its last part, which it
// returns as an empty table.
func (b *builder) walk(table *value, e *unstable.Node) (holder, last *value, err error) {
	depth := 0
	for key := e.Key(); key.Next(); depth++ {
		last = &value{key: string(key.Node().Data), at: b.place(key.Node(), b.at)}
		if depth > maxNesting || len(table.items) > maxKeys {
			return nil, nil, last.at.fault("", fmt.Sprintf("a case may have at most %d keys in a table, nested %d deep", maxKeys, maxNesting))
		}
		if key.IsLast() {
			break
		}
		if table, err = enter(table, last); err != nil {
			return nil, nil, err
		}
	}
	return table, last, nil
}

// enter returns the table that holder has under fresh's name, which is fresh if there is none.
func enter(holder, fresh *value) (*value, error) {
	i := holder.find(fresh.key)
	if i < 0 {
		holder.items = append(holder.items, fresh)
		return fresh, nil
	}
	old := holder.items[i]
	if old.kind == listKind && len(old.items) > 0 {
		old = old.items[len(old.items)-1]
	}
	if old.kind != tableKind || old.inline {
		return nil, twice(holder.items[i], fresh)
	}
	return old, nil
}

func twice(old, fresh *value) error {
	problem := input.Quote(fresh.key) + " is given twice"
	if old.at.line > 0 {
		problem += fmt.Sprintf(", first on line %d", old.at.line)
	}
	return fresh.at.fault("keep one of them", problem)
}

func (b *builder) header(root *value, e *unstable.Node) (*value, error) {
	holder, table, err := b.walk(root, e)
	if err != nil {
		return nil, err
	}
	if e.Kind == unstable.Table {
		return enter(holder, table)
	}
	i := holder.find(table.key)
	if i < 0 {
		i = len(holder.items)
		holder.items = append(holder.items, &value{kind: listKind, key: table.key, at: table.at})
	}
	list := holder.items[i]
	if list.kind != listKind {
		return nil, twice(list, table)
	}
	list.items = append(list.items, table)
	return table, nil
}

func (b *builder) assign(table *value, e *unstable.Node, depth int) error {
	holder, v, err := b.walk(table, e)
	if err != nil {
		return err
	}
	if i := holder.find(v.key); i >= 0 {
		return twice(holder.items[i], v)
	}
	holder.items = append(holder.items, v)
	return b.fill(v, e.Value(), depth)
}

func (b *builder) fill(v *value, n *unstable.Node, depth int) error {
	if depth > maxNesting {
		return v.at.fault("", fmt.Sprintf("values are nested more than %d deep", maxNesting))
	}
	switch n.Kind {
	case unstable.InlineTable:
		v.inline = true
		for item := n.Children(); item.Next(); {
			if err := b.assign(v, item.Node(), depth+1); err != nil {
				return err
			}
		}
		return nil
	case unstable.Array:
		v.kind = listKind
		for item := n.Children(); item.Next(); {
			child := &value{at: b.place(item.Node(), v.at)}
			v.items = append(v.items, child)
			if err := b.fill(child, item.Node(), depth+1); err != nil {
				return err
			}
		}
		return nil
	case unstable.String:
		v.kind = textKind
	case unstable.Bool:
		v.kind = boolKind
	case unstable.Integer, unstable.Float:
		v.kind = numberKind
	default:
		v.kind = dateKind
	}
	v.text = string(n.Data)
	return nil
}

var listIndex = regexp.MustCompile(`\[(\d+)\]`)

// parseSet reads KEY=VALUE as a tree of one entry. A value that is no TOML is
// text, and no value at all takes the key away.
func parseSet(file, set string) (*value, error) {
	at := place{file: file, set: set}
	key, text, ok := strings.Cut(set, "=")
	key, text = listIndex.ReplaceAllString(strings.TrimSpace(key), ".$1"), strings.TrimSpace(text)
	bare, err := parse(key+` = ""`, at)
	if !ok || err != nil || strings.ContainsAny(set, "\n\r") || len(bare.items) != 1 {
		return nil, at.fault("write it as in --set time.step=300s", "this is not KEY=VALUE")
	}
	typed, err := parse(key+" = "+text, at)
	if err == nil && (!strings.Contains(text, "#") || strings.ContainsAny(text[:1], `"'[{`)) {
		return typed, nil
	}
	if strings.HasPrefix(text, "{") {
		return nil, at.fault(`write it as in --set 'physics.friction={law="manning",n=0.03}', with text in quotes`, "the value is not a valid TOML table")
	}
	leaf := bare
	for len(leaf.items) > 0 {
		leaf = leaf.items[0]
	}
	if leaf.text = text; text == "" {
		leaf.text = removal
	}
	return bare, nil
}
