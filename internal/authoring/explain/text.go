// Package explain presents the reasons for a request's decisions.
package explain

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/predicates"
)

const (
	excerptLength = 32
	labelWidth    = 56
)

var losses = map[pdp.Fate]string{
	pdp.LostRole:     "lost at step 1, to a more specific role",
	pdp.LostPriority: "lost at step 2, to a better priority",
	pdp.LostDistance: "lost at step 3, to a nearer object",
	pdp.LostConflict: "lost at step 4, in a tie that conflict decides",
	pdp.LeftOut:      "is undecided",
}

// Text writes the conditions, then a tree of the nodes with their decisions.
func Text(out io.Writer, request pdp.Request, e *pdp.Explanation) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "Operation: %s\nRoles:     %s\nSchema:    %s\n\nCandidate policies\n",
		strings.TrimSpace(cmp.Or(request.Operation, "read")+" "+request.Phase), cmp.Or(strings.Join(e.Roles, ", "), "none"), cmp.Or(e.Schema, "none"))
	if len(e.Candidates) == 0 {
		fmt.Fprintln(w, "  none: no policy has one of these roles, this operation and this schema or document id")
	}
	for _, c := range e.Candidates {
		fmt.Fprintf(w, "  %s: %s\n", c.Policy, status(c))
		if c.Condition != nil {
			writeCondition(w, c.Condition, 2)
		}
	}
	fmt.Fprintln(w, "\nNodes (+ allowed, - refused, ? withheld as undecided)")
	for _, n := range e.Nodes {
		writeNode(w, n)
	}
	return w.Flush()
}

func status(c pdp.Candidate) string {
	switch {
	case c.Condition == nil || c.Condition.Cause == nil && c.Condition.Value:
		return "applies"
	case c.Condition.Cause == nil:
		return "dropped"
	}
	return "undecided"
}

func truth(c *pdp.Condition) string {
	if c.Cause != nil {
		return "undecided"
	}
	return strconv.FormatBool(c.Value)
}

// cause adds what an error keeps from the subject and offers to operators.
func cause(err error) string {
	if detailed, ok := err.(interface{ Detail() string }); ok && detailed.Detail() != "" && detailed.Detail() != err.Error() {
		if strings.Contains(detailed.Detail(), err.Error()) {
			return detailed.Detail()
		}
		return err.Error() + " (" + detailed.Detail() + ")"
	}
	return err.Error()
}

func writeCondition(w io.Writer, c *pdp.Condition, depth int) {
	text := simulation.Describe(cmp.Or(c.Operator, c.Predicate), predicates.Spec{Text: c.Text, Parameters: c.Parameters})
	fmt.Fprintf(w, "%s%s -> %s", strings.Repeat("  ", depth), text, truth(c))
	if c.Cause != nil && c.Operator == "" {
		fmt.Fprintf(w, ": %s", strings.Join(strings.Fields(cause(c.Cause)), " "))
	}
	fmt.Fprintln(w)
	for _, name := range slices.Sorted(maps.Keys(c.Attributes)) {
		if value := c.Attributes[name]; value != nil {
			fmt.Fprintf(w, "%s%s = %s\n", strings.Repeat("  ", depth+1), name, attributeJSON(value))
		}
	}
	for i := range c.Operands {
		writeCondition(w, &c.Operands[i], depth+1)
	}
}

func writeNode(w io.Writer, n pdp.NodeDecision) {
	sign := "-"
	if n.Allowed {
		sign = "+"
	} else if n.Effect == pdp.Indeterminate {
		sign = "?"
	}
	label := strings.Repeat("  ", strings.Count(n.Path, "/")-1) + strings.TrimSuffix(n.Path[strings.LastIndexByte(n.Path, '/')+1:], "[1]")
	// Only what the subject may have anyway is quoted, so an explanation can be passed around.
	if n.Allowed && n.Kind != dom.Element.String() && n.Kind != dom.ProcInst.String() {
		label += " " + excerpt(n.Value)
	}
	var final, rivals []string
	for _, m := range n.Marks {
		claim := fmt.Sprintf("%s (%s %s, priority %d, distance %d)", m.Policy, stance(m), m.Role, m.Priority, m.Distance)
		switch {
		case m.Fate != pdp.Final:
			rivals = append(rivals, claim+" "+losses[m.Fate])
		case n.Effect == pdp.Indeterminate:
			rivals = append(rivals, claim+" wins if no undecided policy applies")
		default:
			final = append(final, claim)
		}
	}
	if n.Effect == pdp.NotApplicable {
		final = []string{"no policy marks it, so the default decides"}
	}
	for _, o := range n.Obligations {
		final = append(final, "obligation "+o.ID)
	}
	fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%s %-*s %-13s %s", sign, labelWidth, label, n.Effect, strings.Join(final, ", ")), " "))
	for _, rival := range rivals {
		fmt.Fprintf(w, "  %-*s %-13s %s\n", labelWidth, "", "", rival)
	}
}

func stance(m pdp.Mark) string {
	if m.Grants {
		return "grant"
	}
	return "deny"
}

func excerpt(value string) string {
	value = strings.Join(strings.Fields(value), " ")
	if utf8.RuneCountInString(value) > excerptLength {
		value = string([]rune(value)[:excerptLength]) + "..."
	}
	return strconv.Quote(value)
}
