/** An AppSync schema uses these and may not declare them: https://docs.aws.amazon.com/appsync/latest/devguide/scalars.html */
export const APPSYNC_SCALARS: ReadonlySet<string> = new Set(
  "AWSDate AWSTime AWSDateTime AWSTimestamp AWSEmail AWSJSON AWSPhone AWSURL AWSIPAddress".split(" "),
);
