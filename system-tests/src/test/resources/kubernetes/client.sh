# A registry, a lab and a reader, in a pod of the command's image. They go through the gateway's Service, as its users do.
cd /tmp
countermatch() { java -XX:TieredStopAtLevel=1 -jar /app/countermatch.jar "$@"; }

# METHOD PATH BODY. It is sent once, and notes its status in "answers", with the body of any failure.
request() {
  local answer
  answer=$(
    exec 2>&1 3<>/dev/tcp/ncc-gateway/8080
    printf '%s /api/v1/studies/%s HTTP/1.1\r\nHost: gateway\r\nAuthorization: Bearer %s\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s' \
      "$1" "$2" "$COUNTERMATCH_TOKEN" "${#3}" "$3" >&3
    timeout 120 cat <&3
  ) || true
  case $answer in "HTTP/1.1 20"*) echo ok ;; *) echo "$(date +%T) $1 $2: ${answer//[$'\r\n']/ }" ;; esac >>answers
}

# STUDY PEOPLE SENT. Creates the study, and sends the first of its people.
begin() {
  rm -f answers stop
  { echo "id: $1"; echo "guards: []"; countermatch simulate; } >study.yaml
  countermatch simulate "$2" >all.csv
  request PUT "$1" "$(cat study.yaml)"
  head -n $(($3 + 1)) all.csv >sent.csv
  countermatch push "$1" subjects sent.csv
  countermatch push "$1" measurements sent.csv
}

# STUDY. Sends ten more people, and reads what there is, over and over until there is a file "stop".
load() {
  local rows
  while [ ! -e stop ]; do
    rows=$(tail -n +$(($(wc -l <sent.csv) + 1)) all.csv | head -10)
    echo "$rows" >>sent.csv
    request POST "$1/subjects" "$(head -1 all.csv)"$'\n'"$rows"
    request POST "$1/measurements" "$(head -1 all.csv)"$'\n'"$rows"
    for route in "" /worklist /estimates/main; do request GET "$1$route" ""; done
    sleep 0.1
  done
}

# STUDY. The live sets and coefficients have to be those of the offline command on all that was sent.
compare() {
  countermatch analyse study.yaml sent.csv -o offline.csv | grep -A5 coefficient >offline.txt
  countermatch sets "$1" | cmp - offline.csv
  countermatch estimates "$1" | grep -A5 coefficient | diff - offline.txt
}
