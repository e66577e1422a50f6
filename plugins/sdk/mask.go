package sdk

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/xxacf/xxacf/plugins/internal/wire"
)

// Mask changes values that a subject may read. Policies name it in <mask name="...">.
type Mask struct {
	Name        string
	Description string
	Parameters  []Parameter

	// Needs lists attributes that each call gets. If one has no value, the
	// values are withheld and the mask is not called.
	Needs []string
	// Optional lists attributes that a call gets if they have a value.
	Optional []string

	// TakesText allows text inside the <mask> element.
	TakesText bool

	// Validate, if set, checks the values of parameters when policies load.
	Validate func(use Use) error
	// Apply returns what stands in place of a value, which is never empty and has no white
	// space around it. It must give equal answers to equal requests. Up to 1,000 calls
	// in a row share one time-out.
	//
	// An error or a panic withholds that one value. Its text may quote the value,
	// so only plugintest and xxacf plugin inspect show it.
	Apply func(ctx context.Context, value string, r *MaskRequest) (string, error)
}

// MaskRequest is what a mask knows beside the value.
type MaskRequest struct {
	Use
	Attributes Attributes
}

func (s *server) mask(name string) (Mask, error) {
	return pick(s.plugin.Masks, "mask", name, func(m Mask) bool { return m.Name == name })
}

func (s *server) ApplyMask(ctx context.Context, in *wire.MaskRequest) (*wire.MaskResponse, error) {
	m, err := s.mask(in.Use.GetMask())
	if err != nil {
		return nil, err
	}
	r := &MaskRequest{Use: useOf(in.Use)}
	if r.Attributes, err = parseAttributes(in.AttributesJson); err != nil {
		return nil, err
	}
	answer := &wire.MaskResponse{}
	for _, value := range in.Values {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		answer.Results = append(answer.Results, m.applyTo(ctx, value, r))
	}
	return answer, nil
}

// firstPanic keeps a mask that panics on every value from printing a thousand stacks.
var firstPanic sync.Once

func (m Mask) applyTo(ctx context.Context, value string, r *MaskRequest) (result *wire.MaskResult) {
	defer func() {
		if p := recover(); p != nil {
			firstPanic.Do(func() { fmt.Fprintf(os.Stderr, "mask %s panicked\n%s", m.Name, debug.Stack()) })
			result = withheld(fmt.Sprint("panic: ", p))
		}
	}()
	masked, err := m.Apply(ctx, value, r)
	switch {
	case err != nil:
		return withheld(err.Error())
	case !utf8.ValidString(masked):
		return withheld("the result is not UTF-8")
	}
	return &wire.MaskResult{Outcome: &wire.MaskResult_Value{Value: masked}}
}

// withheld keeps a reason short and valid, since a large answer or a bad byte would fail the whole call.
func withheld(reason string) *wire.MaskResult {
	return &wire.MaskResult{Outcome: &wire.MaskResult_Error{Error: strings.ToValidUTF8(fmt.Sprintf("%.200s", reason), "?")}}
}
