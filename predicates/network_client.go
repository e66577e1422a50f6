package predicates

import (
	"errors"
	"net/netip"
	"regexp"
	"strings"
)

// xacmlAddress is XACML's ipAddress: an address, perhaps a mask, and perhaps a range of ports.
var xacmlAddress = regexp.MustCompile(`^([\d.]+|\[[^\]]+\])(?:/([\d.]+|\[[^\]]+\]))?(?::(?:\d{1,5}|-\d{1,5}|\d{1,5}-\d{0,5})?)?$`)

var errMask = errors.New("the mask does not fit the address")

// parseClient gives the addresses that a client may have. There is one, unless a mask shows that the text names a whole network.
func parseClient(text string) (addressRange, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return only(address), nil
	}
	parts := xacmlAddress.FindStringSubmatch(text)
	if parts == nil {
		return addressRange{}, errors.New("it has the wrong form")
	}
	address, err := netip.ParseAddr(strings.Trim(parts[1], "[]"))
	if err != nil || parts[2] == "" {
		return only(address), err
	}
	mask, err := netip.ParseAddr(strings.Trim(parts[2], "[]"))
	if err != nil || mask.BitLen() != address.BitLen() {
		return addressRange{}, errMask
	}
	return masked(address, mask)
}

func only(address netip.Addr) addressRange {
	return addressRange{plainAddress(address), plainAddress(address)}
}

// masked takes an address with a bit set outside its mask for a host, and any other for its network.
func masked(address, mask netip.Addr) (addressRange, error) {
	bytes := address.AsSlice()
	for i, kept := range mask.AsSlice() {
		if bytes[i]&^kept != 0 {
			return only(address), nil
		}
		bytes[i] |= ^kept
	}
	last, _ := netip.AddrFromSlice(bytes)
	network := addressRange{plainAddress(address), plainAddress(last)}
	if network.first.Is4() != network.last.Is4() {
		return addressRange{}, errMask
	}
	return network, nil
}
