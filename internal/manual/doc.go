// Package manual holds the tests of what the README and the pages under docs say of the repository.
package manual
