testthat::test_check("countermatch")
