import { AwsV4Signer } from 'aws4fetch';

const EMPTY_HASH = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';

/** CreateHubToken as a Jibo sends it: the hash is of an empty body though `{}` is sent, and the target is unsigned. */
export async function tokenCall(url, { accessKeyId, secretAccessKey }, options = {}) {
  const headers = { 'x-amz-content-sha256': EMPTY_HASH };
  const call = { url, method: 'POST', headers, region: 'api', service: 'jibo', accessKeyId, secretAccessKey };
  const signed = await new AwsV4Signer({ ...call, ...options }).sign();
  signed.headers.set('x-amz-target', 'Account_20151111.CreateHubToken');
  signed.headers.set('content-type', 'application/json');
  return new Request(url, { method: 'POST', headers: signed.headers, body: '{}' });
}
