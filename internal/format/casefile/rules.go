package casefile

import "strings"

// given returns those of a table's keys that the case gives.
func (c *Case) given(table string, keys ...string) []string {
	var found []string
	for _, key := range keys {
		if c.Given(table + "." + key) {
			found = append(found, key)
		}
	}
	return found
}

// exactlyOne refuses a table that does not give just one of the keys.
func (c *Case) exactlyOne(table string, keys ...string) error {
	switch found := c.given(table, keys...); len(found) {
	case 0:
		return c.Errorf(table, "give one of them", "%s needs %s", table, strings.Join(keys, " or "))
	case 1:
		return nil
	default:
		return c.Errorf(table+"."+found[1], "keep one of them", "%s has both %s and %s", table, found[0], found[1])
	}
}

// unused refuses keys that mean nothing in this table, and says why.
func (c *Case) unused(table, why string, keys ...string) error {
	if found := c.given(table, keys...); len(found) > 0 {
		return c.Errorf(table+"."+found[0], "remove it", "%s.%s has no meaning %s", table, found[0], why)
	}
	return nil
}
