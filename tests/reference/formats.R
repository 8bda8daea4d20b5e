# Writes the files of test_formats.py that Python cannot. Run it in a UTF-8 locale.
library(haven)

survey <- data.frame(
  size = factor(c("small", "large", NA), c("small", "medium", "large"), ordered = TRUE),
  town = c("Nîmes", "", NA),
  latin = iconv(c("é", "è", "é"), "UTF-8", "latin1"),
  owner = c(TRUE, NA, FALSE),
  rooms = c(1L, NA, 3L),
  day = as.Date(c("2024-02-29", NA, "1600-01-01")),
  time = as.POSIXct(c("2024-07-01 00:30:00", NA, "2024-01-01 12:00:00"), tz = "Europe/Paris"),
  big = bit64::as.integer64(c(5, NA, 7)),
  row.names = c("Ann", "Bob", "Cy")
)
survey$vote <- labelled_spss(c(2, 9, 1), c(Yes = 1, No = 2, Refused = 9), na_values = 9)
survey$spectrum <- matrix(1:6, 3, dimnames = list(NULL, c("a", "b")))
survey$nested <- list(1, 1:2, "x")
counts <- margin.table(HairEyeColor, 1:2)
cube <- HairEyeColor
study <- list(sites = data.frame(x = 1:2, x = 3:4, check.names = FALSE), note = "text")
helper <- function(x) x + 1
save(survey, counts, cube, study, helper, file = "tests/reference/formats.rda")

write_sas(data.frame(x = c(1.5, tagged_na("A"), 3), town = c("Nîmes", "", "Pau")),
          "tests/reference/formats.sas7bdat")
