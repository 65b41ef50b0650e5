-- The first format did not say how an estimate was made, since it knew one way. The text is extended, so that every digit stays.
update estimate
set record = left(record, -1) || ',"estimator":"conditional","boundsKind":"'
    || case when json_array_length(record::json -> 'uncorrectedCovariance') > 0 then 'scaledProfile' else 'profile' end
    || '","testKind":"likelihoodRatio","details":{"fromData":[],"checks":[],"contrasts":[],"advice":[],"pairs":null}}'
where record::json -> 'estimator' is null;
