package report

// For the test that runs a real case, whose packages import this one.
var StartBrowser, Visit = startBrowser, visit
