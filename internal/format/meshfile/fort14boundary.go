package meshfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"swe-da/internal/format/input"
)

// landTypes holds the type codes of ADCIRC's flow boundaries that we carry over.
var landTypes = map[int]Kind{
	0: Land, 1: Land, 10: Land, 11: Land, 20: Land, 21: Land,
	2: River, 12: River, 22: River, 52: River,
	30: Radiating,
	3:  Weir, 13: Weir, 23: Weir, 4: Weir, 24: Weir, 64: Weir, 5: Weir, 25: Weir,
}

// lackedTypes names those that we do not.
var lackedTypes = map[int]string{
	32: "a radiating boundary with both flux and level given",
	40: "a boundary of zero normal velocity gradient", 41: "a boundary of zero normal velocity gradient",
	94:  "a periodic boundary",
	102: "a baroclinic river", 112: "a baroclinic river", 122: "a baroclinic river", 152: "a baroclinic river",
}

// countComment is how most programs label the line of a count.
var countComment = regexp.MustCompile(`(?i)[=!]\s*(total )?number of `)

// sectionComment is how they label the count that starts the land boundaries.
var sectionComment = regexp.MustCompile(`(?i)[=!]\s*number of land boundaries`)

var kindNames = map[Kind]string{Open: "open", Land: "land", River: "river", Radiating: "radiating", Weir: "weir"}

// readBoundaries starts on the line after the elements.
func (f *fort14) readBoundaries() {
	if len(f.Fields) == 0 {
		f.WarnAt(f.Line, "if it should have open boundaries, it is cut short", "the file ends after the elements and lists no boundaries, so the whole boundary is a wall")
		return
	}
	f.Complete = true
	named := map[Kind]int{}
	f.readSection("open", named)
	if f.Need("the number of land boundaries" + f.afterLastString()) {
		f.readSection("land", named)
	}
	// SMS may add a section of generic node strings, which ADCIRC does not read.
	if f.Next() && f.Numbers() > 0 && f.Fields[0] != "0" && !strings.Contains(strings.ToLower(f.Text), "generic") {
		f.Fail("correct the number of land boundaries, or of the last one's nodes",
			"the counts of the land boundaries disagree with their lists: the line %s is left over", f.Quoted())
	}
}

// afterLastString points to the count that put the reader where it is.
func (f *fort14) afterLastString() string {
	if len(f.Strings) == 0 {
		return ""
	}
	last := f.Strings[len(f.Strings)-1]
	return fmt.Sprintf(" (after the count of %d nodes for boundary %s)", len(last.Nodes), last.Name)
}

// readSection reads the open or the land boundaries, starting on the line of their number.
func (f *fort14) readSection(section string, named map[Kind]int) {
	count, countLine := f.Count(0, "the number of "+section+" boundaries"+f.afterLastString(), Limit), f.Line
	if count == 0 && f.AtEnd() {
		return
	}
	what := "the total number of " + section + " boundary nodes"
	f.Need(what)
	total, totalLine := f.Count(0, what, Limit), f.Line
	listed, pairs := 0, 0
	for i := 1; i <= count && f.OK(); i++ {
		label := fmt.Sprintf("%s boundary %d", section, i)
		if !f.Next() {
			f.Fail("correct the counts, or copy the file again",
				"the file is cut short, or a count is wrong: it ends before %s of %d%s", label, count, f.afterLastString())
		}
		if sectionComment.MatchString(f.Text) {
			f.FailAt(countLine, "correct the count, or restore the missing lines", "the file counts %d %s boundaries, but lists %d", count, section, i-1)
		}
		if nodes := f.Count(0, "the number of nodes of "+label, Limit); listed+nodes > total {
			f.warnOfCount(f.Line, "%s (of %d, by line %d) counts %d nodes, which is more than the total of %d on line %d leaves", label, count, countLine, nodes, total, totalLine)
		}
		str := f.readString(label, section == "open")
		named[str.Kind]++
		str.Name = fmt.Sprintf("%s%d", kindNames[str.Kind], named[str.Kind])
		f.Strings = append(f.Strings, str)
		listed += len(str.Nodes)
		if Paired(str.Code) {
			pairs += len(str.Nodes)
		}
	}
	// ADCIRC counts both nodes of a weir's pair in the total, and some programs only one.
	if listed != total && listed+pairs != total {
		listed += pairs
		f.warnOfCount(totalLine, "%s is %d, but the counts of the boundaries (%d, by line %d) add up to %d", what, total, count, countLine, listed)
		f.WarnAt(totalLine, "the lists are used; correct the total", "%s is %d, but the lists hold %d", what, total, listed)
	}
}

func (f *fort14) warnOfCount(line int, format string, args ...any) {
	if f.suspect == nil && f.OK() {
		f.suspect = &input.Error{File: f.File, Line: line, Problem: fmt.Sprintf(format, args...)}
	}
}

// blameSuspect puts a fault down to the disagreement of counts that came before it, if there was one.
func (f *fort14) blameSuspect() {
	if fault, ok := errors.AsType[*input.Error](f.Err()); ok && f.suspect != nil {
		f.suspect.Fix = fmt.Sprintf("make the counts agree with the lists (reading fails on line %d: %s)", fault.Line, fault.Problem)
		*fault = *f.suspect
	}
}

// readString reads one boundary, starting on the line of its count.
func (f *fort14) readString(label string, open bool) String {
	head, labelled := f.Line, countComment.MatchString(f.Text)
	count := f.Count(0, "the number of nodes of "+label, Limit)
	str, typed := String{Kind: Open}, f.Numbers() > 1
	if !open {
		str.Kind = Land
		if typed {
			str.Code = f.Int(1, "the type code of "+label)
			str.Kind = f.landKind(label, str.Code)
		}
	}
	what := "a node of " + label
	for i := range count {
		if !f.Next() {
			f.Fail("correct the count, or copy the file again",
				"the file is cut short, or the count on line %d is wrong: it ends after %d of the %d nodes of %s", head, i, count, label)
			break
		}
		if !open && !typed && f.Numbers() > 2 {
			f.FailAt(head, "add the code after the count", "%s has no type code, and the values on line %d are those of a weir", label, f.Line)
		}
		if countComment.MatchString(f.Text) {
			f.FailAt(head, "correct the count, or restore the missing lines", "%s counts %d nodes, but lists %d", label, count, i)
		}
		str.Nodes = append(str.Nodes, f.Int(0, what))
		str.Lines = append(str.Lines, f.Line)
		if str.Kind == Weir {
			str.Weir = append(str.Weir, f.readWeirNode(label, str.Code))
		}
	}
	if labelled && f.moreNodesFollow() {
		f.FailAt(head, "correct the count", "%s counts %d nodes, but lists more", label, count)
	}
	if !open && !typed {
		f.WarnAt(head, "add the code after the count: 0 for mainland or 1 for an island", "%s has no type code, and is taken for a wall", label)
	}
	return str
}

// moreNodesFollow reports whether only bare numbers stand between here and the
// end of the file or the next labelled count, in a file that labels its counts.
func (f *fort14) moreNodesFollow() bool {
	bare := 0
	for ahead := f.Peek(); len(ahead.Fields) > 0 && !countComment.MatchString(ahead.Text); ahead.Next() {
		if len(ahead.Fields) != 1 || ahead.Numbers() != 1 || ahead.Fields[0] == "0" || strings.ContainsAny(ahead.Text, "=!") {
			return false
		}
		bare++
	}
	return bare > 0
}

func (f *fort14) landKind(label string, code int) Kind {
	kind, known := landTypes[code]
	switch name, lacked := lackedTypes[code]; {
	case lacked:
		f.Fail("make it an open boundary, a river (type 22) or a wall (type 0)",
			"%s has type %d, %s, which this program does not model", label, code, name)
	case !known:
		f.Fail("walls are 0, 1, 10, 11, 20 or 21, rivers 2, 12, 22 or 52, weirs 3, 13, 23, 4, 24, 64, 5 or 25, and 30 radiates", "%s has the unknown type code %d", label, code)
	case code == 10 || code == 11:
		f.WarnAt(f.Line, "", "%s has type %d, a no-slip wall, and is taken for a wall with free slip", label, code)
	}
	return kind
}
