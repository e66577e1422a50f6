package predicates

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/base/fault"
)

var workflowPredicate = Definition{
	Name:       "workflow",
	Parameters: []Parameter{{Name: "state", Required: true, Repeated: true}, {Name: "attribute"}},
	Stable:     true,
	Compile:    compileWorkflow,
}

func compileWorkflow(spec Spec) (Func, error) {
	name, errName := attributeName(spec, "workflow.state")
	states, errStates := parseList(spec, "state", func(item string) (string, error) { return item, nil })
	return func(ctx context.Context, in Input) (bool, error) {
		value, err := in.Attributes.Get(ctx, name)
		switch state := value.(type) {
		case nil:
			return false, err
		case int:
			return slices.Contains(states, strconv.Itoa(state)), nil
		case string:
			if !isBlank(state) {
				return slices.Contains(states, strings.TrimSpace(state)), nil
			}
		}
		return false, fault.New(nil, "attribute %s is not the name of a state", name)
	}, errors.Join(errName, errStates)
}

// attributeName returns the attribute that a built-in tests.
func attributeName(spec Spec, usual string) (string, error) {
	name := cmp.Or(spec.Value("attribute"), usual)
	if parts := strings.Split(name, "."); len(parts) < 2 || slices.Contains(parts, "") {
		return "", fmt.Errorf("parameter attribute: %q is not a dotted name like %s", name, usual)
	}
	return name, nil
}

// parseList reads a parameter that may repeat, and may hold items separated by commas.
func parseList[T any](spec Spec, name string, parse func(item string) (T, error)) ([]T, error) {
	var list []T
	var errs []error
	for _, value := range spec.Parameters[name] {
		for item := range strings.SplitSeq(value, ",") {
			item = strings.TrimSpace(item)
			parsed, err := parse(item)
			if item == "" {
				errs = append(errs, fmt.Errorf("parameter %s has an empty item", name))
			} else if err != nil {
				errs = append(errs, fmt.Errorf("parameter %s: %q %w", name, item, err))
			}
			list = append(list, parsed)
		}
	}
	return list, errors.Join(errs...)
}
