package pdp

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
)

// Request says who asks to do what to which document. Every field is optional.
type Request struct {
	// User is subject.id. A <user> with this id adds its roles and attributes.
	User string

	// NotUser says that User is the id of another kind of subject, such as a service. No <user>
	// applies, and only an expression that also names subject.type can read subject.id.
	NotUser bool

	// Roles that the policy set does not declare count for nothing, and are listed in the result.
	Roles []string
	// Activate names the roles that the subject acts in, where a dynamic <separation> keeps
	// some of theirs apart. It gives no role that the subject does not hold.
	Activate []string

	// Operation is "read" when empty. Package pep reads it in Authorize alone, since
	// each of its other calls is one operation.
	Operation string

	// Phase is "pre" (the default) or "post" for the operation replace, and else empty.
	Phase string

	// Document is the id that instance policies name.
	Document string

	// Schema is needed when two schemas share a root, and when there is no content.
	Schema string

	// Attributes is the caller's context, such as env.ip or workflow.state.
	Attributes pip.Attributes

	// Time is now when zero.
	Time time.Time
}

// ErrUnknownDocument matches the error for a document that belongs to no schema
// and has no instance policy.
var ErrUnknownDocument = engine.ErrUnknownDocument

// ErrNeedsSchema matches the cause of an [Undecided] policy that belongs to a
// schema, when a request with no content names none.
var ErrNeedsSchema = engine.ErrNeedsSchema

// ErrSeparation matches the refusal of a request that holds too many roles of a <separation>.
// Calls that return a [Decision] give Deny in its place.
var ErrSeparation = engine.ErrSeparation

// Effect is one of the four results of a decision.
type Effect string

// The effects.
const (
	Permit Effect = "Permit"
	Deny   Effect = "Deny"

	// NotApplicable means that no policy marks the node, so the default decides.
	NotApplicable Effect = "NotApplicable"

	// Indeterminate means that the result hangs on an undecided policy. It is never allowed.
	Indeterminate Effect = "Indeterminate"
)

// Decision is the result for one node or one whole resource, with its reasons.
type Decision struct {
	Effect Effect

	// Allowed is what to enforce.
	Allowed bool

	// Policies lists the final policies.
	Policies []string

	// Marks shows every grant and deny that reached the node, and what became of it.
	Marks []Mark
	// MaskMarks shows the same for masks, and for unmasks, which have Grants set.
	MaskMarks []Mark

	// Obligations must be fulfilled. Release nothing if one cannot be. One with the id
	// mask says that the node, or the values in it, must not be released as they are.
	Obligations []Obligation

	// Undecided lists the request's undecided policies, whether or not they reached the node.
	Undecided []Undecided

	// UnknownRoles lists the request's roles that the set does not declare.
	UnknownRoles []string
	// Separation is the id of the <separation> that denies the whole request, or "".
	Separation string
}

// Mark is one policy's claim on a node.
type Mark struct {
	Policy, Role string
	Grants       bool

	// Priority runs from 1, which wins, to 8.
	Priority int

	// Distance counts the steps from the node that the policy selected.
	Distance int

	Fate Fate
}

// Fate says whether a mark is final, or at which step of conflict resolution it lost.
type Fate string

// The fates, with the four steps in their order.
const (
	Final        Fate = "final"
	LostRole     Fate = "role"     // to a more specific role
	LostPriority Fate = "priority" // to a better priority
	LostDistance Fate = "distance" // to a nearer object
	LostConflict Fate = "conflict" // in a tie
	LeftOut      Fate = "undecided"
)

// Obligation is something that a final policy requires of the enforcement point.
type Obligation struct {
	ID         string
	Policy     string
	Parameters map[string]string
}

// Undecided is a policy whose condition was neither true nor false. The text of
// Cause holds no document content and no attribute value.
type Undecided struct {
	Policy string
	Cause  error
}

// newDecision fills in d, which comes from requestNotes.
func newDecision(resolved *engine.Decision, d Decision) Decision {
	d.Effect = Effect(resolved.Effect)
	d.Allowed = resolved.Allowed
	d.Marks = newMarks(resolved.Marks)
	for _, p := range resolved.Final {
		d.addFinal(p)
	}
	if resolved.Masking != nil {
		d.addMasking(resolved.Masking)
	}
	return d
}

func newMarks(resolved []engine.Mark) []Mark {
	marks := make([]Mark, len(resolved))
	for i, m := range resolved {
		marks[i] = Mark{m.Policy.ID, m.Policy.Role.Name, m.Policy.Grants, m.Priority, m.Distance, Fate(m.Fate)}
	}
	return marks
}

func (d *Decision) addFinal(p *policy.Policy) {
	d.Policies = append(d.Policies, p.ID)
	for _, o := range p.Obligations {
		d.Obligations = append(d.Obligations, Obligation{o.ID, o.Policy, maps.Clone(o.Parameters)})
	}
}

// addMasking obliges an element too. A caller who is told Permit on one releases the text in it.
func (d *Decision) addMasking(m *engine.Masking) {
	d.MaskMarks = newMarks(m.Marks)
	if !d.Allowed {
		return
	}
	for _, p := range m.Final {
		if !slices.Contains(d.Policies, p.ID) {
			d.addFinal(p)
		}
		if p.Mask != nil {
			d.Effect = Permit
			d.Obligations = append(d.Obligations, Obligation{policy.MaskObligation, p.ID, map[string]string{"name": p.Mask.Name}})
		}
	}
}

// sharedDecisions returns a newDecision that converts each decision once.
func sharedDecisions(notes Decision) func(*engine.Decision) Decision {
	known := map[*engine.Decision]Decision{}
	return func(resolved *engine.Decision) Decision {
		if _, found := known[resolved]; !found {
			known[resolved] = newDecision(resolved, notes)
		}
		return known[resolved]
	}
}

// requestNotes returns the part that all the decisions of a request have in common.
func requestNotes(session *engine.Session, undecided []engine.Undecided) Decision {
	notes := Decision{UnknownRoles: session.UnknownRoles()}
	for _, u := range undecided {
		notes.Undecided = append(notes.Undecided, Undecided(u))
	}
	return notes
}

// separated turns the refusal by a separation into a decision.
func separated(err error) (_ Decision, is bool) {
	refusal, is := errors.AsType[*engine.SeparationError](err)
	if !is {
		return Decision{}, false
	}
	return Decision{Effect: Deny, Separation: refusal.Separation.ID}, true
}
