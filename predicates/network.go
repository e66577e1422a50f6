package predicates

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/fault"
)

var networkPredicate = Definition{
	Name:       "network",
	Parameters: []Parameter{{Name: "range", Required: true, Repeated: true}, {Name: "attribute"}},
	Stable:     true,
	Compile:    compileNetwork,
}

// addressRange includes both ends, which are of one family.
type addressRange struct{ first, last netip.Addr }

var errRange = errors.New("is not an address, a prefix like 10.0.0.0/8 or a range like 10.0.0.1-10.0.0.9")

func compileNetwork(spec Spec) (Func, error) {
	name, errName := attributeName(spec, "env.ip")
	ranges, errRanges := parseList(spec, "range", parseAddressRange)
	return func(ctx context.Context, in Input) (bool, error) {
		value, err := in.Attributes.Get(ctx, name)
		if err != nil {
			return false, err
		}
		text, _ := value.(string)
		client, err := parseClient(strings.TrimSpace(text))
		if err != nil {
			return false, fault.New(err, "attribute %s is not an IP address", name)
		}
		if slices.ContainsFunc(ranges, client.within) {
			return true, nil
		}
		if slices.ContainsFunc(ranges, client.overlaps) {
			return false, fault.New(nil, "attribute %s is a network that lies partly in a range", name)
		}
		return false, nil
	}, errors.Join(errName, errRanges)
}

func (r addressRange) within(other addressRange) bool {
	return other.first.Compare(r.first) <= 0 && r.last.Compare(other.last) <= 0
}

func (r addressRange) overlaps(other addressRange) bool {
	return other.first.Compare(r.last) <= 0 && r.first.Compare(other.last) <= 0
}

func plainAddress(a netip.Addr) netip.Addr { return a.WithZone("").Unmap() }

func parseAddressRange(item string) (addressRange, error) {
	if strings.Contains(item, "/") {
		return parsePrefix(item)
	}
	from, to, two := strings.Cut(item, "-")
	if !two {
		to = from
	}
	first, errFirst := netip.ParseAddr(strings.TrimSpace(from))
	last, errLast := netip.ParseAddr(strings.TrimSpace(to))
	r := addressRange{plainAddress(first), plainAddress(last)}
	switch {
	case errFirst != nil || errLast != nil || strings.Contains(item, "%"):
		return r, errRange
	case r.first.Is4() != r.last.Is4() || r.last.Less(r.first):
		return r, errors.New("must go from a lower to a higher address of one family")
	}
	return r, nil
}

func parsePrefix(item string) (addressRange, error) {
	prefix, err := netip.ParsePrefix(item)
	if err != nil {
		return addressRange{}, errRange
	}
	if prefix != prefix.Masked() {
		return addressRange{}, fmt.Errorf("has bits set beyond its length; write %s or the one address", prefix.Masked())
	}
	if prefix.Addr().Is4In6() {
		prefix = netip.PrefixFrom(prefix.Addr().Unmap(), prefix.Bits()-96)
	}
	bytes := prefix.Addr().AsSlice()
	for bit := prefix.Bits(); bit < 8*len(bytes); bit++ {
		bytes[bit/8] |= 0x80 >> (bit % 8)
	}
	last, _ := netip.AddrFromSlice(bytes)
	return addressRange{prefix.Addr(), last}, nil
}
