// Package apicheck holds the Kubernetes manifests against Kubernetes' own API types.
// It is a module of its own so that users of aggregate do not depend on those.
package apicheck
