package mask

import (
	"context"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/madeup"
)

func pseudonym(p *parameters, _ *Mask) function {
	key := p.key()
	domain := p.verbatim("domain", "")
	if name := p.word("generator"); name != "" {
		return generated(p, name, newKeyedHash(key, domain))
	}
	c := newShapeCipher(newKeyedHash(key, forPseudonym).of(domain))
	return func(_ context.Context, in Input) (string, error) { return c.encipher(in.Value) }
}

func generated(p *parameters, name string, h *keyedHash) function {
	seedOf := func(value string) uint64 {
		sum := h.of(value)
		return binary.BigEndian.Uint64(sum[:])
	}
	if own := p.env.Generators[name]; own != nil {
		return func(ctx context.Context, in Input) (string, error) {
			return callGenerator(ctx, in, name, func(ctx context.Context) (string, error) { return own(ctx, seedOf(in.Value)) })
		}
	}
	shipped := madeup.Named(name)
	if shipped == nil {
		known := slices.Concat(madeup.Names(), slices.Sorted(maps.Keys(p.env.Generators)))
		p.problem("there is no generator %q (known: %s)", name, strings.Join(known, ", "))
	}
	return func(_ context.Context, in Input) (string, error) {
		seed := seedOf(in.Value)
		// A short list of names would otherwise give some people their own.
		for attempt := 0; ; attempt++ {
			if result := shipped(seed, attempt); !strings.EqualFold(result, in.Value) {
				return result, nil
			}
		}
	}
}

func callGenerator(ctx context.Context, in Input, name string, generate func(context.Context) (string, error)) (string, error) {
	label := "generator " + name
	result, err := fault.Guard(ctx, in.Attributes, label, label, generate)
	if err != nil {
		return "", errors.New(fault.Safe(err, label).Error())
	}
	if strings.EqualFold(result, in.Value) {
		return "", errors.New(label + " gave the real value")
	}
	return checked(result)
}
