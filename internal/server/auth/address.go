package auth

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Proxies lists the peers whose X-Forwarded-For is believed.
type Proxies []netip.Prefix

// ParseProxies reads addresses and prefixes.
func ParseProxies(items []string) (proxies Proxies, err error) {
	for _, item := range items {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(item))
		if address := parseAddress(item); address.IsValid() {
			prefix = netip.PrefixFrom(address, address.BitLen())
		} else if err != nil {
			return nil, fmt.Errorf("the proxy %q is not an address, or a prefix such as 10.0.0.0/8", item)
		}
		proxies = append(proxies, prefix)
	}
	return proxies, nil
}

// Client returns the nearest address that is not a trusted proxy's, since the client may
// have forged any before it. The result is invalid if a proxy gave no address.
func (p Proxies) Client(r *http.Request) netip.Addr {
	client := parseAddress(r.RemoteAddr)
	for _, line := range slices.Backward(r.Header.Values("X-Forwarded-For")) {
		for _, hop := range slices.Backward(strings.Split(line, ",")) {
			if !slices.ContainsFunc(p, func(proxy netip.Prefix) bool { return proxy.Contains(client) }) {
				return client
			}
			client = parseAddress(hop)
		}
	}
	return client
}

// IsLoopbackHost reports whether a host, with or without a port, can only be this machine.
func IsLoopbackHost(host string) bool {
	host = withoutPort(host)
	address, _ := netip.ParseAddr(host) // an invalid address is not loopback
	return address.Unmap().IsLoopback() || strings.EqualFold(strings.TrimSuffix(host, "."), "localhost")
}

func parseAddress(text string) netip.Addr {
	address, _ := netip.ParseAddr(withoutPort(strings.TrimSpace(text))) // callers check IsValid
	return address.WithZone("").Unmap()
}

func withoutPort(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		return name
	}
	return strings.TrimSuffix(strings.TrimPrefix(host, "["), "]")
}
